// Replicas, resuming watchers and stored cities rely on the same document giving the same bits, on
// any machine and in a later release. The numbers here are records of what this code gave.

#include <gtest/gtest.h>

#include <map>

#include "absl/strings/str_format.h"
#include "core/document/asset_refs.h"
#include "core/document/json.h"
#include "core/paging/window_build.h"
#include "tests/core/generator/soundness.h"
#include "tests/support/box_models.h"

namespace citygen {
namespace {

using Fingerprints = std::map<std::string, std::string>;

constexpr char kEndless[] =
    R"({"seed": 3, "infiniteLayout": {},
        "terrain": {"hills": {}, "water": {"level": 17.5, "rivers": {}}}})";

std::string Hex(Key key) { return absl::StrFormat("%08x", key.value() >> 32); }

// Two cells on hills, by a lake.
v1::City Town(const std::string& preset) {
  v1::City city;
  EXPECT_TRUE(ParseJson(R"({"seed": 7, "terrain": {"hills": {"height": 50}, "water": {"level": 20}},
      "nodes": [{"id": 1}, {"id": 2, "x": 600}, {"id": 3, "x": 550, "y": 500}, {"id": 4, "y": 450}],
      "roads": [{"nodeA": 1, "nodeB": 2}, {"nodeA": 2, "nodeB": 3}, {"nodeA": 3, "nodeB": 4},
                {"nodeA": 4, "nodeB": 1}, {"nodeA": 1, "nodeB": 3}]})",
                        city)
                  .ok());
  city.mutable_cell_defaults()->set_preset(preset);
  return city;
}

std::string OfGeometry(const CityBuild& build) {
  Key key;
  for (const Lod lod : kLods) {
    for (const ChunkPtr& chunk : build.AtLod(lod, ThreadPool(1))->Chunks()) {
      key = key.WithBytes(chunk->info().id()).With(chunk->info().hash());
    }
  }
  return Hex(key);
}

std::string OfNetwork(const CityModel& model, Vec2 centre) {
  const Box box = Box{centre, centre}.Grown(3000);
  Key key = Key().WithBytes(model.Excerpt(box).SerializeAsString());
  for (const auto& road : model.RoadsNear(box)) key = key.WithArray(road->points);
  return Hex(key);
}

TEST(FingerprintTest, GeometryChangesOnlyWithTheGeneratorVersion) {
  Fingerprints now;
  for (const char* preset : {"manhattan", "downtown", "industrial", "suburbia", "old_town",
                             "european", "radial", "hillside", "terraces", "park"}) {
    const auto build = Built(CityModel::Load(Town(preset), NoAssets()).value());
    ASSERT_GT(build->counts().blocks, 1) << preset;
    now[preset] = OfGeometry(*build);
  }
  now["endless"] =
      OfGeometry(*BuildWindow(ModelOf(kEndless), {{0, 0}, {300, 300}}, ThreadPool(1)).value());

  BoxAssets assets;
  v1::City packed = Town("manhattan");
  AddBoxModels({{"l", 1}, {"arch", 1}, {"hut", 2}}, packed);
  packed.mutable_cell_defaults()->mutable_buildings()->mutable_packing()->set_share(0.5);
  now["models"] = OfGeometry(*Built(CityModel::Load(packed, assets).value()));

  assets.files["map.txt"] = "....#....\n....#.PP.\n#########\n~~..#..X.\n~~~.#....\n";
  v1::City map;
  map.mutable_text_map()->mutable_file()->set_path("map.txt");
  now["map"] = OfGeometry(*Built(CityModel::Load(map, assets).value()));

  const std::map<uint32_t, Fingerprints> by_version = {
      {1,
       {{"downtown", "999df1aa"},
        {"endless", "b9e90c17"},
        {"european", "17af22f2"},
        {"hillside", "d8de6a2c"},
        {"industrial", "bcff1810"},
        {"manhattan", "684b58b0"},
        {"map", "eed4bdc6"},
        {"models", "fe9cdb8e"},
        {"old_town", "f2ff857f"},
        {"park", "f35a68a2"},
        {"radial", "531c8769"},
        {"suburbia", "08b66878"},
        {"terraces", "f17763e7"}}},
      {2,
       {{"downtown", "e871df81"},
        {"endless", "b9e90c17"},
        {"european", "e316b14c"},
        {"hillside", "1b00aa63"},
        {"industrial", "f2185c6d"},
        {"manhattan", "b037d7eb"},
        {"map", "eed4bdc6"},
        {"models", "96c3a683"},
        {"old_town", "a91f9a29"},
        {"park", "7d0fa778"},
        {"radial", "02707946"},
        {"suburbia", "f5c60a53"},
        {"terraces", "8b53563a"}}},
  };
  ASSERT_TRUE(by_version.contains(kGeneratorVersion)) << testing::PrintToString(now);
  EXPECT_EQ(now, by_version.at(kGeneratorVersion))
      << "If the change is meant, raise kGeneratorVersion and record these under it.";
}

TEST(FingerprintTest, StoredCitiesKeepTheirRoadsAndCells) {
  const CityModel endless = ModelOf(kEndless);
  const Fingerprints now = {
      {"adaptive roads", OfNetwork(CityModel::Load(Town("park"), NoAssets()).value(), {})},
      {"endless", OfNetwork(endless, {})},
      {"endless, far out", OfNetwork(endless, {-12'345'000, 6'789'000})},
      {"triangles", OfNetwork(ModelOf(R"({"infiniteLayout": {"triangles": true}})"), {})},
  };
  const Fingerprints format_1 = {{"adaptive roads", "9e8c3cf3"},
                                 {"endless", "224627f5"},
                                 {"endless, far out", "8e0ff5af"},
                                 {"triangles", "e58a8797"}};
  EXPECT_EQ(now, format_1) << "Journals and the edits of endless cities are stored against these. "
                              "Other roads need a new format, with the old ones kept for format 1.";
}

}  // namespace
}  // namespace citygen
