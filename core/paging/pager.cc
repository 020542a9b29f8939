#include "core/paging/pager.h"

#include <algorithm>
#include <chrono>

#include "core/base/append.h"
#include "core/base/assert.h"
#include "core/generator/district_index.h"
#include "core/records/face_plan.h"

namespace citygen {

struct RevisionPages::City {
  City(const ThreadPool& pool, PageCache& cache, Pager::Turns turns)
      : pool(pool), cache(cache), turns(turns), index(std::make_shared<DistrictIndex>(&cache)) {}

  const ThreadPool& pool;
  PageCache& cache;
  const Pager::Turns turns;
  const std::shared_ptr<DistrictIndex> index;
  std::mutex turn;  // Held while pages are generated.
  std::mutex latest_mutex;
  std::weak_ptr<const RevisionInputs> latest;
};

const CityModel& RevisionPages::model() const { return inputs_->model(); }

Box RevisionPages::extent() const { return inputs_->outside().extent(); }

size_t RevisionPages::MemoryUsed() const { return inputs_->outside().MemoryUsed(); }

absl::StatusOr<std::vector<PageRef>> RevisionPages::PagesIn(const Viewport& viewport,
                                                            size_t most_cells,
                                                            bool debug_layers) const {
  std::vector<PageRef> refs;
  if (viewport.bounds().empty()) return refs;
  if (model().endless()) {
    const absl::Status listable = model().CheckWindow(viewport.bounds());
    if (!listable.ok()) {
      return absl::ResourceExhaustedError(Text("viewport: ", std::string(listable.message())));
    }
  }
  const Terrain& terrain = *model().terrain();
  const auto add_if_seen = [&](const Box& bounds, auto page_at) {
    const std::optional<double> distance = viewport.DistanceTo(bounds, terrain);
    if (!distance) return;
    if (const std::optional<PageRef> page = page_at(viewport.LodAt(*distance))) {
      refs.emplace_back(*page).distance = *distance;
    }
  };
  for (const auto& cell : model().CellsIn(viewport.bounds())) {
    add_if_seen(cell->face.bounds,
                [&](Lod lod) { return inputs_->PageOf(cell, lod, debug_layers); });
    if (refs.size() > most_cells) {
      return absl::ResourceExhaustedError(
          Text("viewport: it takes in more than ", most_cells, " cells"));
    }
  }
  if (inputs_->has_road_pages(debug_layers)) {
    for (const auto& road : model().RoadsNear(viewport.bounds())) {
      add_if_seen(road->bounds, [&](Lod lod) { return inputs_->PageOf(*road, lod, debug_layers); });
    }
  }
  for (const OuterLand::Page& page : inputs_->outside().pages()) {
    const Box bounds = page.tile.bounds();
    if (!bounds.Meets(viewport.bounds())) continue;
    add_if_seen(bounds, [&](Lod lod) { return inputs_->PageOf(page, lod); });
  }
  std::ranges::stable_sort(refs, {}, &PageRef::distance);
  return refs;
}

std::vector<PageRef> RevisionPages::AllPages(bool debug_layers) const {
  CITYGEN_ASSERT(!model().endless());
  return inputs_->AllPages(Lod::kFull, debug_layers);
}

std::vector<DistrictPtr> RevisionPages::Fetch(std::span<const PageRef> refs, BuildMetrics& metrics,
                                              const BuildOptions& options, KeptBy kept_by) const {
  std::vector<DistrictPtr> districts(refs.size());
  std::ranges::transform(refs, districts.begin(),
                         [&](const PageRef& ref) { return city_->index->Find(ref); });
  size_t made = 0;
  if (std::ranges::count(districts, nullptr) > 0) {
    std::unique_lock turn(city_->turn, std::defer_lock);
    if (city_->turns == Pager::Turns::kTaken) turn.lock();
    Job job(city_->pool, options);
    made = city_->index->Fill(*inputs_, refs, districts, DistrictIndex::Records::kKeepInFullDetail,
                              job, metrics);
  }
  const bool cancelled = std::erase(districts, nullptr) > 0;
  (kept_by == KeptBy::kOwnCache ? city_->index->own_cache() : city_->cache).Use(districts, made);
  if (cancelled) districts.clear();
  return districts;
}

std::vector<Page> RevisionPages::Make(std::span<const PageRef> refs, BuildMetrics& metrics,
                                      const BuildOptions& options, KeptBy kept_by) const {
  const auto start = std::chrono::steady_clock::now();
  std::vector<Page> pages;
  for (const DistrictPtr& district : Fetch(refs, metrics, options, kept_by)) {
    Page& page = pages.emplace_back(Page{{}, district->counts});
    for (const ChunkSet::Entry& entry : district->chunks.entries) {
      if (entry.chunk) page.chunks.push_back(entry.chunk);
    }
  }
  metrics.seconds +=
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return pages;
}

std::optional<Plan> RevisionPages::CellPlan(CellId id, const std::atomic<bool>* cancel) const {
  const auto cell = model().FindCell(id);
  if (!cell) return std::nullopt;
  const PageRef ref = inputs_->PageOf(cell, Lod::kFull, false);
  BuildMetrics unused;
  const std::vector<DistrictPtr> made =
      Fetch({&ref, 1}, unused, {.cancel = cancel}, KeptBy::kSharedCache);
  if (made.empty()) return std::nullopt;
  return PlanOf(*made[0]->records);
}

Pager::Pager(const ThreadPool& pool, PageCache& cache, Turns turns)
    : city_(std::make_shared<RevisionPages::City>(pool, cache, turns)) {}

PageCache& Pager::own_cache() const { return city_->index->own_cache(); }

const std::shared_ptr<DistrictIndex>& Pager::index() const { return city_->index; }

std::shared_ptr<const RevisionPages> Pager::Open(const CityModel& model,
                                                 const RevisionPages* previous) const {
  const std::lock_guard lock(city_->latest_mutex);
  const auto earlier = previous != nullptr ? previous->inputs_ : city_->latest.lock();
  const auto inputs = std::make_shared<const RevisionInputs>(model, earlier.get());
  city_->latest = inputs;
  return std::make_shared<const RevisionPages>(RevisionPages(inputs, city_));
}

}  // namespace citygen
