#include "core/generator/far_halves.h"

#include <set>

#include "core/generator/surroundings.h"
#include "core/geometry/predicates.h"
#include "core/network/faces.h"
#include "core/streets/road_mesh.h"

namespace citygen {
namespace {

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

class FarHalves final : public OuterLand {
 public:
  FarHalves(CityModel model, const Selection& selection)
      : model_(std::move(model)), face_(FaceBeyond(selection)), page_{{}, face_.key} {}

  Box extent() const override {
    constexpr double kMargin = 100;  // Metres: more than half the widest road.
    const Box frame = face_.bounds.Grown(kMargin);
    return {Snap(frame.min), Snap(frame.max)};
  }

  std::span<const Page> pages() const override { return {&page_, face_.walks.empty() ? 0U : 1U}; }

  void MakeTile(const Precedents&, Job& job, District& district) const override {
    const Terrain& terrain = *model_.terrain();
    Surroundings surroundings = SurroundingsOf(face_, model_, extent());
    // A wider road that leads away is not part of the window.
    std::erase_if(surroundings.roads, [](const auto& road) { return !road.bounds_face; });
    const CellBoundary boundary = MakeBoundary(surroundings, terrain);
    ChunkSetBuilder chunks(v1::OWNER_KIND_TERRAIN, 0);
    chunks.ScatterSurfaces(v1::LAYER_PRIMARY_ROADS, extent(), face_.key, [&] {
      std::vector<SurfaceMesh> surfaces = CarriagewaySurfaces(boundary.carriageway, {});
      surfaces.push_back(DeckSurface(boundary.carriageway, terrain));
      return surfaces;
    });
    district.SetChunks(std::move(chunks).Finish(nullptr, terrain, job));
  }

  Plan ToPlan(std::span<const DistrictPtr>) const override { return {}; }

  std::shared_ptr<const OuterLand> InWindow(const Box&, const Selection& selection) const override {
    return MakeFarHalves(model_, selection);
  }

 private:
  const CityModel model_;
  const Face face_;
  const Page page_;
};

}  // namespace

std::shared_ptr<const OuterLand> MakeFarHalves(const CityModel& model, const Selection& selection) {
  return std::make_shared<FarHalves>(model, selection);
}

}  // namespace citygen
