#include "tests/support/plain_cell.h"

#include <gtest/gtest.h>

#include "absl/strings/str_format.h"
#include "citygen/v1/terrain.pb.h"
#include "core/document/json.h"
#include "core/document/presets.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"
#include "core/network/centre_line.h"
#include "core/terrain/hills.h"
#include "core/terrain/water.h"

namespace citygen {

std::shared_ptr<const Terrain> LandOf(int seed, double height, double wavelength, double sea) {
  v1::Hills hills;
  hills.set_height(height);
  hills.set_wavelength(wavelength);
  const auto land = height == 0 ? MakePlain() : MakeHills(hills, seed);
  return sea == -kInfinity ? land : WithSea(land, sea);
}

Ring RandomOutline(int seed, double size) {
  Ring outline;
  for (int i = 0; i < 5; ++i) {
    const Key key = Key(seed).With(i);
    const double angle = 2 * kPi * (i + key.Uniform(-0.3, 0.3)) / 5;
    outline.push_back(Snap(Direction(angle) * key.With("radius").Deviate(size / 2, 0.5)));
  }
  return outline;
}

PlainCell::PlainCell(const Ring& outline, std::shared_ptr<const Terrain> land,
                     const std::string& json)
    : terrain(std::move(land)) {
  v1::CellParams own;
  EXPECT_TRUE(ParseJson(json, own).ok()) << json;
  params = ResolveCellParams({}, own);
  face.bounds = Bounds(outline);
  face.walks.emplace_back();
  Surroundings surroundings = {&face};
  for (uint64_t i = 0; i < outline.size(); ++i) {
    const uint64_t next = Next(i, outline.size());
    const auto road = std::make_shared<PlottedRoad>(
        PlottedRoad{RoadId{i + 1}, NodeId{i + 1}, NodeId{next + 1}, 10,
                    Regularise(Polyline{outline[i], outline[next]}, 20)});
    road->bounds = Bounds(road->points);
    face.walks[0].push_back({road, true});
    surroundings.roads.push_back({road, 2, 2, true});
  }
  boundary = MakeBoundary(surroundings, *terrain);
  streets = LayStreets(boundary, *terrain, params, Key(params.seed()), Snap(face.bounds.centre()),
                       {1, 0});
  kerbs = LayKerbs(boundary, streets, params.blocks());
}

std::vector<Block> PlainCell::Blocks() const {
  std::vector<Block> blocks;
  blocks.reserve(kerbs.blocks.size());
  for (const BlockOutline& outline : kerbs.blocks) {
    blocks.push_back(MakeBlock(outline, *terrain, params.blocks(), boundary.near_water));
  }
  return blocks;
}

std::vector<std::string> EachPreset(int seed) {
  std::vector<std::string> all;
  for (const Preset& preset : Presets()) {
    all.push_back(absl::StrFormat(R"({"preset": "%s", "seed": %d})", preset.name, seed));
  }
  return all;
}

}  // namespace citygen
