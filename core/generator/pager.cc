#include "core/generator/pager.h"

#include <chrono>
#include <map>

#include "core/generator/page_list.h"
#include "core/generator/shelf.h"

namespace citygen {
namespace {

Shelf::Place PlaceOf(const PageRef& ref) {
  return {ref.id.owner_kind, ref.id.owner_id, ref.lod, ref.debug_layers};
}

Page PageOf(const District& district, const PageId& id) {
  const bool is_tile = id.owner_kind == v1::OWNER_KIND_TERRAIN;
  Page page = {{}, is_tile ? CityCounts() : district.counts};
  page.counts.chunks = page.counts.triangles = 0;
  for (const ChunkSet::Entry& entry : district.chunks.entries) {
    if (!entry.chunk || (is_tile && (entry.slot.x != id.tile_x || entry.slot.y != id.tile_y))) {
      continue;
    }
    page.chunks.push_back(entry.chunk);
    ++page.counts.chunks;
    page.counts.triangles += entry.chunk->triangles();
  }
  return page;
}

// The work of one call.
class Batch {
 public:
  Batch(const CityModel& model, const ThreadPool& pool, Shelf& shelf)
      : shelf_(shelf), plain_job_(model, pool, plain_), debug_job_(model, pool, debug_) {}

  void Fetch(std::span<const PageRef> refs, BuildMetrics& metrics) {
    for (const PageRef& ref : refs) wanted_[PlaceOf(ref)].ref = &ref;
    std::unique_lock turn(shelf_.turn(), std::defer_lock);
    // Whoever had the turn may have made some of them.
    if (!Lacking().empty()) turn.lock();
    const std::vector<Wanted*> lacking = Lacking();
    // The levels of the outside come first, and follow each other so as to share their stages.
    const size_t outsides = std::ranges::count(lacking, v1::OWNER_KIND_TERRAIN,
                                               [](Wanted* w) { return w->ref->id.owner_kind; });
    plain_job_.pool().ForEach(lacking.size() - outsides + 1, [&](size_t task) {
      for (size_t i = task == 0 ? 0 : outsides + task - 1; i < outsides + task; ++i) {
        Generate(*lacking[i]);
      }
    });

    std::vector<DistrictPtr> used;
    size_t made = 0;
    for (const auto& [place, wanted] : wanted_) {
      used.push_back(wanted.district);
      made += wanted.made;
      if (wanted.made) Note(*wanted.district, metrics);
    }
    shelf_.cache().Use(used, made);
  }

  const District& DistrictOf(const PageRef& ref) const {
    return *wanted_.at(PlaceOf(ref)).district;
  }

  void Report(BuildMetrics& metrics) const {
    plain_job_.Report(metrics);
    debug_job_.Report(metrics);
  }

 private:
  struct Wanted {
    const PageRef* ref = nullptr;
    DistrictPtr district;
    bool made = false;
  };

  std::vector<Wanted*> Lacking() {
    std::vector<Wanted*> lacking;
    for (auto& [place, wanted] : wanted_) {
      if (!wanted.district) wanted.district = shelf_.Find(place, wanted.ref->key);
      if (!wanted.district) lacking.push_back(&wanted);
    }
    return lacking;
  }

  void Generate(Wanted& wanted) {
    const PageRef& ref = *wanted.ref;
    Job& job = ref.debug_layers ? debug_job_ : plain_job_;
    const DistrictPtr previous = shelf_.Find(PlaceOf(ref));
    DistrictPtr& district = wanted.district;
    if (ref.id.owner_kind == v1::OWNER_KIND_ROAD) {
      const auto chunks = RoadChunks(*job.model().FindRoad(RoadId{ref.id.owner_id}), job);
      district = std::make_shared<District>(District{.chunks = chunks ? *chunks : ChunkSet()});
    } else if (ref.id.owner_kind == v1::OWNER_KIND_TERRAIN) {
      const DistrictPtr kin = latest_outside_ ? latest_outside_ : Kin(ref, previous);
      district = latest_outside_ = MakeDistrict(nullptr, ref.lod, previous, job, kin.get());
    } else {
      district = MakeDistrict(job.model().FindCell(CellId{ref.id.owner_id}), ref.lod, previous, job,
                              Kin(ref, previous).get());
      if (district != previous && ref.lod != Lod::kFull) district = WithoutStages(*district);
    }
    wanted.made = district != previous;
    shelf_.Put(PlaceOf(ref), district, ref.key);
  }

  // A district of the same owner that has its stages, if there is one.
  DistrictPtr Kin(const PageRef& ref, const DistrictPtr& previous) const {
    if (previous && previous->layout.value) return previous;
    for (const Lod lod : kLods) {
      DistrictPtr kin = shelf_.Find({ref.id.owner_kind, ref.id.owner_id, lod});
      if (kin && (kin->layout.value || kin->packing.value)) return kin;
    }
    return nullptr;
  }

  Shelf& shelf_;
  const BuildOptions plain_;
  const BuildOptions debug_ = {.debug_layers = true};
  Job plain_job_;
  Job debug_job_;
  std::map<Shelf::Place, Wanted> wanted_;
  DistrictPtr latest_outside_;
};

class ShelvedAtlas final : public Atlas {
 public:
  ShelvedAtlas(CityModel model, const ThreadPool& pool, std::shared_ptr<Shelf> shelf)
      : list_(std::move(model)), pool_(pool), shelf_(std::move(shelf)) {}

  const CityModel& model() const override { return list_.model(); }

  absl::StatusOr<std::vector<PageRef>> PagesIn(const Viewport& viewport, size_t most_cells,
                                               bool debug_layers) const override {
    return list_.In(viewport, most_cells, debug_layers);
  }

  std::vector<Page> Make(std::span<const PageRef> refs, BuildMetrics& metrics) const override {
    const auto start = std::chrono::steady_clock::now();
    Batch batch(model(), pool_, *shelf_);
    batch.Fetch(refs, metrics);
    std::vector<Page> pages;
    pages.reserve(refs.size());
    for (const PageRef& ref : refs) pages.push_back(PageOf(batch.DistrictOf(ref), ref.id));
    batch.Report(metrics);
    metrics.seconds +=
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return pages;
  }

  std::optional<Plan> CellPlan(CellId id) const override {
    const auto cell = model().FindCell(id);
    if (!cell) return std::nullopt;
    const PageRef ref = list_.RefTo(*cell, Lod::kFull, false);
    Batch batch(model(), pool_, *shelf_);
    BuildMetrics unused;
    batch.Fetch({&ref, 1}, unused);
    return PlanOf(batch.DistrictOf(ref), *cell);
  }

 private:
  PageList list_;
  const ThreadPool& pool_;
  std::shared_ptr<Shelf> shelf_;
};

}  // namespace

Pager::Pager(const ThreadPool& pool, PageCache& cache)
    : pool_(pool), shelf_(std::make_shared<Shelf>(cache)) {}

std::shared_ptr<const Atlas> Pager::Open(const CityModel& model) const {
  return std::make_shared<ShelvedAtlas>(model, pool_, shelf_);
}

}  // namespace citygen
