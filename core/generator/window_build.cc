#include "core/generator/window_build.h"

#include <map>
#include <set>

#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/city/capacity.h"
#include "core/generator/city_parts.h"
#include "core/generator/map_district.h"
#include "core/generator/surroundings.h"
#include "core/generator/viewport.h"
#include "core/geometry/clip.h"
#include "core/geometry/predicates.h"
#include "core/network/faces.h"
#include "core/streets/road_mesh.h"

namespace citygen {
namespace {

using Selection = CityBuild::Parts::Selection;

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

// All that the selected roads border but the selected cells.
Face FaceBeyond(const Selection& selection) {
  std::set<std::pair<RoadId, bool>> taken;
  for (const auto& cell : selection.cells) {
    const RoadSide& first = cell->face.walks[0][0];
    taken.emplace(first.road->id, first.forward);
  }
  std::vector<RoadSide> sides;
  for (const auto& road : selection.roads) sides.insert(sides.end(), {{road, true}, {road, false}});
  TracedFaces faces = TraceFaces(std::move(sides));
  Face beyond = std::move(faces.outside);
  for (const EnclosedFace& hole : faces.enclosed) {
    const RoadSide& first = hole.face.walks[0][0];
    if (taken.contains({first.road->id, first.forward})) continue;
    beyond.walks.insert(beyond.walks.end(), hole.face.walks.begin(), hole.face.walks.end());
  }
  return beyond;
}

// The far halves of the roads round the selection, in place of the land outside.
DistrictPtr FarHalves(const Selection& selection, Job& job) {
  constexpr double kMargin = 100;  // Metres: more than half the widest road.
  const Face face = FaceBeyond(selection);
  const Box frame = face.bounds.Grown(kMargin);
  Surroundings surroundings =
      SurroundingsOf(face, job.model(), Box{Snap(frame.min), Snap(frame.max)});
  // A wider road that leads away is not part of the window.
  std::erase_if(surroundings.roads, [](const auto& road) { return !road.bounds_face; });
  CellBoundary boundary = MakeBoundary(surroundings, job.terrain());
  boundary.water.clear();
  ChunkSetBuilder chunks(v1::OWNER_KIND_TERRAIN, 0);
  chunks.ScatterSurfaces(v1::LAYER_PRIMARY_ROADS, frame, face.key, [&] {
    std::vector<SurfaceMesh> surfaces = CarriagewaySurfaces(boundary.carriageway, {});
    surfaces.push_back(DeckSurface(boundary.carriageway, job.terrain()));
    return surfaces;
  });
  auto district = std::make_shared<District>();
  district->chunks = std::move(chunks).Finish(nullptr, job);
  district->boundary = {face.key, std::make_shared<CellBoundary>(std::move(boundary))};
  CountChunks(*district);
  return district;
}

absl::Status Abandoned() { return absl::CancelledError("the export was cancelled"); }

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
  // A map is packed whole.
  if (model.text_map()) return model.estimated_buildings();
  uint64_t buildings = 0;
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
  auto parts = std::make_shared<CityBuild::Parts>();
  const Selection& selection = parts->selection.emplace(Select(model, window));
  const BuildOptions options = {.cancel = cancel};
  Job job(model, pool, options);
  if (model.text_map()) {
    parts->districts = {MakeMapWindow(window, Lod::kFull, job)};
    if (job.cancelled()) return Abandoned();
    if (!parts->districts[0]) return absl::FailedPreconditionError("window: it meets no square");
    return std::make_shared<CityBuild>(model, std::move(parts), BuildMetrics());
  }
  if (selection.cells.empty()) return absl::FailedPreconditionError("window: it meets no cell");

  parts->districts.resize(selection.cells.size() + 1);
  pool.ForEach(parts->districts.size(), [&](size_t i) {
    parts->districts[i] = i == 0 ? FarHalves(selection, job)
                                 : MakeDistrict(selection.cells[i - 1], Lod::kFull, nullptr, job);
  });
  if (job.cancelled()) return Abandoned();
  for (const auto& road : selection.roads) parts->roads.push_back(RoadChunks(*road, job));
  BuildMetrics metrics;
  for (const DistrictPtr& district : parts->districts) Note(*district, metrics);
  job.Report(metrics);
  return std::make_shared<CityBuild>(model, std::move(parts), std::move(metrics));
}

}  // namespace citygen
