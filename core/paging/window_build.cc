#include "core/paging/window_build.h"

#include <map>

#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/generator/city_parts.h"
#include "core/geometry/clip.h"
#include "core/geometry/predicates.h"
#include "core/network/cell_estimates.h"
#include "core/paging/viewport.h"

namespace citygen {
namespace {

bool Overlaps(const PlottedCell& cell, const Box& window) {
  // However thin the window is, it keeps an area on the lattice.
  const Box near = Common(window, cell.face.bounds.Grown(1));
  const Vec2 low = Snap(near.min);
  const Vec2 least = low + Vec2{1, 1} / kLatticePerMetre;
  const Vec2 high = {std::max(Snap(near.max.x), least.x), std::max(Snap(near.max.y), least.y)};
  return !Intersect(cell.polygon, std::array{RingOf({low, high})}).empty();
}

Selection Select(const CityModel& model, const Box& window) {
  Selection selection;
  std::map<RoadId, std::shared_ptr<const PlottedRoad>> roads;
  for (auto& cell : model.CellsIn(window)) {
    if (!Overlaps(*cell, window)) continue;
    for (const auto& walk : cell->face.walks) {
      for (const RoadSide& side : walk) roads[side.road->id] = side.road;
    }
    selection.cells.push_back(std::move(cell));
  }
  for (auto& [id, road] : roads) selection.roads.push_back(std::move(road));
  return selection;
}

absl::Status CheckSize(const CityModel& model, const Box& window) {
  if (model.endless() && window.size().x * window.size().y > kLargestEndlessWindow) {
    return absl::ResourceExhaustedError(
        Text("window: it is too large; an endless city is exported at most ",
             Decimal{kLargestEndlessWindow / 1e6, 0}, " square kilometres at a time"));
  }
  return model.CheckWindow(window);
}

}  // namespace

absl::StatusOr<uint64_t> EstimateWindow(const CityModel& model, const Box& window) {
  RETURN_IF_ERROR(CheckSize(model, window));
  uint64_t buildings = OuterLand::Of(model, nullptr)->estimated_buildings();
  for (const auto& cell : Select(model, window).cells) {
    buildings += EstimateBuildings(Area(cell->polygon), *cell->params);
  }
  return buildings;
}

absl::StatusOr<std::shared_ptr<const CityBuild>> BuildWindow(const CityModel& model,
                                                             const Box& window,
                                                             const ThreadPool& pool,
                                                             const std::atomic<bool>* cancel) {
  RETURN_IF_ERROR(CheckSize(model, window));
  DistrictIndex index;
  std::vector<DistrictPtr> districts;
  auto build =
      BuildAll(std::make_shared<const RevisionInputs>(model, window, Select(model, window)),
               Lod::kFull, pool, {.cancel = cancel}, index, districts);
  if (!build) return absl::CancelledError("the export was cancelled");
  if (build->counts().chunks > 0) return build;
  return absl::FailedPreconditionError("window: it meets no cell, nor any square of a text map");
}

}  // namespace citygen
