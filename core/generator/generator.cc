#include "core/generator/generator.h"

#include <algorithm>
#include <chrono>
#include <map>

#include "core/generator/city_parts.h"
#include "core/generator/shelf.h"
#include "core/generator/surroundings.h"

namespace citygen {
namespace {

// For each of `now`, the index in `before` of the one with its id, or -1. Both are in order of id.
template <typename Item>
std::vector<int> MatchIds(std::span<const Item> before, std::span<const Item> now) {
  std::vector<int> matches(now.size(), -1);
  for (size_t b = 0, n = 0; b < before.size() && n < now.size();) {
    if (before[b] == now[n] || before[b]->id == now[n]->id) {
      matches[n++] = b++;
    } else {
      ++(before[b]->id < now[n]->id ? b : n);
    }
  }
  return matches;
}

bool HaveSameSettings(const CityModel& a, const CityModel& b) {
  return std::ranges::equal(a.models(), b.models()) && SettingsKey(a) == SettingsKey(b);
}

// What differs between the last build and a model. It compares pointers, and so costs next to
// nothing for the parts of a city that an edit left alone.
class Changes {
 public:
  Changes(const CityModel* before, const CityModel& now, bool comparable)
      : comparable_(comparable) {
    if (before == nullptr) return;
    cells_ = MatchIds(before->cells(), now.cells());
    roads_ = MatchIds(before->roads(), now.roads());
    std::vector<char> kept(before->roads().size());
    for (size_t i = 0; i < roads_.size(); ++i) {
      const auto& road = now.roads()[i];
      if (roads_[i] >= 0 && before->roads()[roads_[i]] == road) {
        kept[roads_[i]] = true;
      } else {
        roads_[i] = -1;
        touched_.Add(road->bounds);
      }
    }
    for (size_t i = 0; i < kept.size(); ++i) {
      if (!kept[i]) touched_.Add(before->roads()[i]->bounds);
    }
    touched_ = touched_.Grown(kSurroundingsReach);
  }

  // Indices in the last build, or -1.
  int FormerCell(size_t cell) const { return cells_.empty() ? -1 : cells_[cell]; }
  int SameRoad(size_t road) const { return comparable_ ? roads_[road] : -1; }

  // Whether nothing that a face's land could depend on has changed.
  bool Spare(const Face& face) const { return comparable_ && !touched_.Meets(face.bounds); }

  // The outside's bounds hold the whole city, so it is judged road by road.
  bool SpareOutside(const Face& before, const Face& now) const {
    const auto touched = [&](const RoadSide& side) { return touched_.Meets(side.road->bounds); };
    return comparable_ && before.key == now.key &&
           std::ranges::none_of(
               now.walks, [&](const auto& walk) { return std::ranges::any_of(walk, touched); });
  }

 private:
  bool comparable_;
  std::vector<int> cells_;
  std::vector<int> roads_;
  Box touched_;
};

}  // namespace

struct Generator::Cache {
  std::optional<CityModel> model;
  std::shared_ptr<const CityBuild::Parts> parts;
  std::map<uint64_t, DistrictPtr> unfinished;  // From cancelled builds, by cell id; 0 is outside.
};

Generator::Generator(const ThreadPool& pool, std::shared_ptr<Shelf> shelf)
    : pool_(pool), shelf_(std::move(shelf)), cache_(std::make_unique<Cache>()) {}

Generator::~Generator() = default;

std::shared_ptr<const CityBuild> Generator::Build(const CityModel& model,
                                                  const BuildOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  const CityModel* before = cache_->model ? &*cache_->model : nullptr;
  const CityBuild::Parts* last = cache_->parts.get();
  const Changes changes(
      before, model,
      last && last->debug_layers == options.debug_layers && HaveSameSettings(*before, model));
  auto parts = std::make_shared<CityBuild::Parts>();
  parts->debug_layers = options.debug_layers;
  const auto cells = model.cells();

  std::vector<size_t> to_check;
  parts->districts.push_back(last ? last->districts[0] : nullptr);
  if (!last || !changes.SpareOutside(before->outside(), model.outside())) to_check.push_back(0);
  for (size_t i = 0; i < cells.size(); ++i) {
    const int former = changes.FormerCell(i);
    parts->districts.push_back(former < 0 ? nullptr : last->districts[former + 1]);
    if (former < 0 || before->cells()[former] != cells[i] || !changes.Spare(cells[i]->face)) {
      to_check.push_back(i + 1);
    }
  }
  std::vector<size_t> new_roads;
  for (size_t i = 0; i < model.roads().size(); ++i) {
    const int same = changes.SameRoad(i);
    parts->roads.push_back(same < 0 ? nullptr : last->roads[same]);
    if (same < 0 && (options.debug_layers || model.terrain()->has_water())) new_roads.push_back(i);
  }

  Job job(model, pool_, options);
  const auto id_of = [&](size_t place) { return place == 0 ? 0 : Raw(cells[place - 1]->id); };
  std::vector<DistrictPtr> made(to_check.size());
  // Threads take the next district as they come free, so the outside, which is slow, goes first.
  std::atomic<size_t> next = 0;
  std::atomic<size_t> done = 0;
  pool_.ForEach(to_check.size(), [&](size_t) {
    const size_t i = next++;
    const size_t place = to_check[i];
    const Shelf::Place shelved = {place == 0 ? v1::OWNER_KIND_TERRAIN : v1::OWNER_KIND_CELL,
                                  id_of(place), Lod::kFull, options.debug_layers};
    DistrictPtr previous = shelf_ ? shelf_->Find(shelved) : nullptr;
    if (!previous) {
      const auto spare = cache_->unfinished.find(id_of(place));
      previous = spare != cache_->unfinished.end() ? spare->second : parts->districts[place];
    }
    made[i] = MakeDistrict(place == 0 ? nullptr : cells[place - 1], Lod::kFull, previous, job);
    if (shelf_ && made[i]) shelf_->Put(shelved, made[i], std::nullopt);
    if (options.progress) options.progress(++done, to_check.size());
  });
  if (std::ranges::count(made, nullptr) > 0) {
    for (size_t i = 0; i < made.size(); ++i) {
      if (made[i]) cache_->unfinished[id_of(to_check[i])] = made[i];
    }
    return nullptr;
  }
  pool_.ForEach(new_roads.size(), [&](size_t i) {
    parts->roads[new_roads[i]] = RoadChunks(*model.roads()[new_roads[i]], job);
  });

  BuildMetrics metrics;
  for (size_t i = 0; i < made.size(); ++i) {
    DistrictPtr& district = parts->districts[to_check[i]];
    if (district == made[i]) continue;
    district = made[i];
    Note(*district, metrics);
  }
  job.Report(metrics);
  *cache_ = {model, parts};
  metrics.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return std::make_shared<CityBuild>(model, std::move(parts), std::move(metrics));
}

}  // namespace citygen
