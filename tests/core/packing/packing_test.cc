// Judges what the chunks draw by the boxes that the models are made of, and never by a grid.

#include <gmock/gmock.h>

#include <set>

#include "core/base/append.h"
#include "core/city/edit_outcome.h"
#include "core/document/json.h"
#include "core/generator/generator.h"
#include "core/geometry/clip.h"
#include "core/geometry/convex.h"
#include "core/geometry/portable_math.h"
#include "core/textmap/pack_map.h"
#include "tests/support/box_models.h"

namespace citygen {
namespace {

using ::testing::HasSubstr;

constexpr double kTouch = 0.002;  // Metres of contact that are put down to rounding.
const std::map<std::string, double> kMix = {{"l", 1}, {"u", 1}, {"t", 2}, {"arch", 1}, {"hut", 5}};

struct Solid {
  Convex plan;
  double foot;
  double top;
  bool grounded;
};

struct Drawn {
  std::string model;
  Vec2 at;
  Vec2 front;
  double scale;
  Colour tint;
  std::vector<Solid> solids;
};

std::vector<Drawn> ModelsOf(const CityBuild& build) {
  std::vector<Drawn> all;
  for (const ChunkPtr& chunk : build.Chunks()) {
    if (chunk->info().layer() != v1::LAYER_BUILDINGS) continue;
    for (const auto& [prototype, instances] : chunk->mesh().instance_sets) {
      const std::string name = prototype->name.substr(6, prototype->name.rfind('_') - 6);
      for (const auto& [position, yaw, scale, tint] : instances) {
        const Vec3 at = chunk->mesh().origin + Vec3{position[0], -position[2], position[1]};
        Drawn drawn = {name, at.xy(), Rotate({0, -1}, Direction(yaw)), scale, tint};
        for (const auto& [min, max] : BoxModels().at(name)) {
          Solid solid = {{}, at.z + min.z * scale, at.z + max.z * scale, min.z == 0};
          for (const Vec2 p : RingOf({min.xy(), max.xy()})) {
            solid.plan.push_back(at.xy() + Rotate(p, Direction(yaw)) * scale);
          }
          drawn.solids.push_back(solid);
        }
        all.push_back(drawn);
      }
    }
  }
  return all;
}

bool Overlap(Convex a, std::span<const Vec2> b) {
  for (size_t i = 0; i < b.size(); ++i) Cut(a, HalfPlane::LeftOf(b[i], b[Next(i, 4)], kTouch));
  return !a.empty();
}

struct Contacts {
  int intersecting = 0;
  int nested = 0;  // One is under another.
  int in_a_u = 0;
};

Contacts ContactsOf(const std::vector<Drawn>& models) {
  Contacts contacts;
  for (const Drawn& a : models) {
    for (const Drawn& b : models) {
      if (&a == &b || Distance(a.at, b.at) > 45) continue;
      const Vec2 offset = (b.at - a.at) / a.scale;
      contacts.in_a_u += a.model == "u" && std::abs(Cross(a.front, offset)) < 8 &&
                         std::abs(Dot(a.front, offset)) < 9;
      for (const Solid& p : a.solids) {
        for (const Solid& q : b.solids) {
          if (!Overlap(p.plan, q.plan)) continue;
          const bool clear = (p.top < q.foot && !q.grounded) || (q.top < p.foot && !p.grounded);
          ++(clear ? contacts.nested : contacts.intersecting);
        }
      }
    }
  }
  return contacts;
}

class PackingTest : public ::testing::Test {
 protected:
  std::vector<Drawn> Build(const std::string& json, const std::map<std::string, double>& mix) {
    v1::City city;
    EXPECT_EQ(ParseJson(json, city), absl::OkStatus());
    AddBoxModels(mix, city);
    build_ = generator_.Build(CityModel::Load(city, assets_).value());
    return ModelsOf(*build_);
  }

  std::vector<Drawn> OnMap(uint64_t seed, int side, std::string_view packing,
                           const std::map<std::string, double>& mix = kMix) {
    assets_.files["map.txt"] = RandomMap(Key(seed), side);
    return Build(Text(R"({"seed": )", seed, R"(, "textMap": {"file": {"path": "map.txt"}},
                          "cellDefaults": {"buildings": {"packing": {)",
                      packing, "}}}}"),
                 mix);
  }

  std::vector<Drawn> OnHills(uint64_t seed, std::string_view packing) {
    return Build(
        Text(R"({"seed": )", seed, R"(, "terrain": {"hills": {"height": 70, "wavelength": 700}},
      "cellDefaults": {"preset": ")",
             seed % 2 ? "suburbia" : "european", R"(", "buildings": {"packing": {"share": 1, )",
             packing, R"(}}},
      "nodes": [{"id": 1}, {"id": 2, "x": 520, "y": 70}, {"id": 3, "x": 200, "y": 480}],
      "roads": [{"nodeA": 1, "nodeB": 2}, {"nodeA": 2, "nodeB": 3}, {"nodeA": 3, "nodeB": 1}]})"),
        kMix);
  }

  // Straight from the text; a space off the map.
  char SymbolAt(Vec2 p, int side) const {
    const int column = static_cast<int>(std::floor(p.x / 10 + side / 2.0));
    const int line = static_cast<int>(std::floor(side / 2.0 - p.y / 10));
    const bool on_map = std::min(column, line) >= 0 && std::max(column, line) < side;
    return on_map ? assets_.files.at("map.txt")[line * (side + 1) + column] : ' ';
  }

  std::set<char> SymbolsUnder(const Solid& solid, int side) const {
    const Box box = Bounds(solid.plan).Grown(-kTouch);
    std::set<char> symbols;
    for (int i = 0; i < 64; ++i) {
      const int row = i / 8;
      symbols.insert(SymbolAt(
          {Lerp(box.min.x, box.max.x, i % 8 / 7.0), Lerp(box.min.y, box.max.y, row / 7.0)}, side));
    }
    return symbols;
  }

  // Each revision must equal a fresh build of its document.
  absl::Status Apply(const std::string& json) {
    v1::Edit edit;
    EXPECT_EQ(ParseJson(json, edit), absl::OkStatus());
    const auto outcome = build_->model().Apply({&edit, 1}, assets_);
    if (!outcome.ok()) return outcome.status();
    const auto before = std::exchange(build_, generator_.Build(outcome->model));
    EXPECT_FALSE(build_->DiffFrom(*before).changed.empty()) << json;
    const ThreadPool other(2);
    const ChunkDiff diff = build_->DiffFrom(
        *Generator(other).Build(*CityModel::Load(outcome->model.ToProto(), assets_)));
    EXPECT_EQ(diff.added.size() + diff.changed.size() + diff.removed.size(), 0) << json;
    return absl::OkStatus();
  }

  BoxAssets assets_;
  ThreadPool pool_{1};
  Generator generator_{pool_};
  std::shared_ptr<const CityBuild> build_;
};

TEST_F(PackingTest, OnAMapNoneIntersectAndOnlyWhatIsOverheadSpansForbiddenGround) {
  constexpr int kSide = 45;
  std::set<char> spanned;
  for (uint64_t seed = 0; seed < 8; ++seed) {
    const bool three_d = seed % 4 != 0;
    const auto models = OnMap(seed, kSide,
                              Text(R"("passes": 3, "occupancy": ")", three_d ? "3d" : "2d",
                                   R"(", "gap": )", seed % 2, R"(, "resolution": )", 1 + seed % 3));
    ASSERT_GT(models.size(), 200);
    const Contacts contacts = ContactsOf(models);
    EXPECT_EQ(contacts.intersecting, 0) << seed;
    EXPECT_EQ(contacts.nested > 0, three_d) << seed;
    EXPECT_GT(contacts.in_a_u, 0) << seed;
    for (const Drawn& drawn : models) {
      for (const Solid& solid : drawn.solids) {
        const std::set<char> symbols = SymbolsUnder(solid, kSide);
        ASSERT_TRUE(symbols == std::set{'.'} || (three_d && !solid.grounded)) << seed;
        if (drawn.model == "arch") spanned.insert(symbols.begin(), symbols.end());
        ASSERT_FALSE(symbols.contains(' '));
      }
    }
  }
  EXPECT_EQ(spanned, (std::set{'.', '#', '~', 'P', 'X'}));
}

TEST_F(PackingTest, OnHillsNoneIntersectOrLeaveTheirLots) {
  for (uint64_t seed = 0; seed < 6; ++seed) {
    const auto models =
        OnHills(seed, Text(R"("passes": 3, "gap": 0, "resolution": )", 1 + seed % 3));
    ASSERT_GT(models.size(), 150);
    const Contacts contacts = ContactsOf(models);
    EXPECT_EQ(contacts.intersecting, 0) << seed;
    EXPECT_GT(contacts.nested, 0) << seed;
    const Plan plan = build_->CityPlan();
    EXPECT_EQ(plan.buildings.size(), models.size());
    for (const Drawn& drawn : models) {
      const auto lot = std::ranges::find_if(
          plan.lots, [&](const Plan::Lot& one) { return Contains(one.ring, drawn.at); });
      ASSERT_NE(lot, plan.lots.end());
      for (const Solid& solid : drawn.solids) {
        const Ring inner = {solid.plan.begin(), solid.plan.end()};
        for (const Polygon& out : Subtract({&inner, 1}, {&lot->ring, 1}))
          EXPECT_LT(Area(out), 0.05);
      }
    }
  }
}

TEST_F(PackingTest, ThreeDimensionsPlaceMoreThanTwo) {
  for (uint64_t seed = 0; seed < 4; ++seed) {
    // Both draw for all the free ground, and so run out of room rather than of models.
    const double flat = OnMap(seed, 60, R"("cover": 1, "passes": 4, "occupancy": "2d")").size();
    EXPECT_GT(OnMap(seed, 60, R"("cover": 1, "passes": 4, "occupancy": "3d")").size(), 1.1 * flat);
  }
}

TEST_F(PackingTest, WeightsScalesAndTintsHold) {
  const auto models = OnMap(1, 300, R"("cover": 0.4)");
  const double all = models.size();
  ASSERT_GT(all, 10'000);
  std::map<std::string, double> counts;
  std::map<double, double> scales;
  std::map<Colour, double> tints;
  for (const Drawn& drawn : models) {
    ++counts[drawn.model];
    ++scales[drawn.scale];
    ++tints[drawn.tint];
  }
  // Four standard errors, and the twentieth of large models that awkward scraps of land refuse.
  const auto expect_share = [&](double count, double share) {
    EXPECT_NEAR(count / all, share, 4 * std::sqrt(share * (1 - share) / all) + 0.05 * share);
  };
  for (const auto& [name, weight] : kMix) expect_share(counts[name], weight / 10);
  for (const auto& [scale, count] : scales) expect_share(count, 1.0 / 8);
  for (const auto& [tint, count] : tints) expect_share(count, 1.0 / 12);
  EXPECT_NEAR(scales.begin()->first, 0.7, 1e-6);
  EXPECT_NEAR(scales.rbegin()->first, 1.3, 1e-6);
}

TEST_F(PackingTest, ThoseBesideARoadFaceOne) {
  int beside = 0;
  int facing = 0;
  for (const Drawn& hut : OnMap(2, 60, "", {{"hut", 1}})) {
    const auto is_road = [&](Vec2 way) { return SymbolAt(hut.at + way * 6, 60) == '#'; };
    if (!is_road({1, 0}) && !is_road({-1, 0}) && !is_road({0, 1}) && !is_road({0, -1})) continue;
    ++beside;
    facing += SymbolAt(hut.at + hut.front * 14, 60) == '#' || is_road(hut.front);
  }
  EXPECT_GT(beside, 500);
  // The rest stand with their backs to one, in a block that is too thin for them to turn.
  EXPECT_GT(facing, 0.95 * beside);
}

TEST_F(PackingTest, TheLargestGoFirstAlongASerpentineAndFurtherPassesOnlyAdd) {
  OnMap(0, 10, "");
  const TextMap map(SquareGrid<MapSquare>(12, 12), 10);
  std::vector<WeightedModel> models;
  for (const ModelPtr& model : build_->model().models()) models.push_back({model});
  const Packing once = PackMap(map, models, {.min_scale = 0.7}, Key(1));
  EXPECT_TRUE(std::ranges::is_sorted(once.placed, std::greater(),
                                     [](const Placed& p) { return p.item->covered_squares; }));
  const Packing twice = PackMap(map, models, {.passes = 2, .min_scale = 0.7}, Key(1));
  ASSERT_GT(twice.placed.size(), once.placed.size());
  EXPECT_TRUE(std::ranges::equal(once.placed, std::span(twice.placed).first(once.placed.size()), {},
                                 &Placed::at, &Placed::at));

  // A hut takes three rows, so each row of huts runs back along the last.
  const auto hut = std::ranges::find(models, "hut", [](auto& one) { return one.model->name; });
  const Packing huts = PackMap(map, {&*hut, 1}, {}, Key(1));
  ASSERT_GT(huts.placed.size(), 100);
  for (size_t i = 1; i < huts.placed.size(); ++i) {
    ASSERT_EQ(Distance(huts.placed[i - 1].at, huts.placed[i].at), 6) << i;
  }
}

TEST_F(PackingTest, EditsGiveWhatAFreshBuildDoes) {
  OnHills(1, R"("passes": 1)");
  assets_.files["other.txt"] = RandomMap(Key(9), 30);
  const std::string packing = R"({"setCellDefaults": {"params": {"buildings": {"packing": )";
  const std::vector<std::string> anywhere = {
      packing + R"({"tint": 1}}}}})", packing + R"({"occupancy": "2d", "share": 0.5}}}}})",
      R"({"setCellDefaults": {"params": {"blocks": {"treeDensity": 90, "footpathHeight": 0.1}}}})",
      R"({"setModel": {"model": {"name": "hut", "up": "z", "file": {"path": "t.obj"}}}})",
      R"({"setSeed": {"seed": 5}})"};
  for (const std::string& edit : anywhere) EXPECT_EQ(Apply(edit), absl::OkStatus());
  EXPECT_EQ(Apply(R"({"moveNode": {"id": 3, "x": 210, "y": 470}})"), absl::OkStatus());
  EXPECT_THAT(Apply(R"({"setTextMap": {"textMap": {"file": {"path": "other.txt"}}}})").ToString(),
              HasSubstr("flat land"));

  OnMap(3, 30, "");
  for (const std::string& edit : anywhere) EXPECT_EQ(Apply(edit), absl::OkStatus());
  EXPECT_EQ(Apply(R"({"setTextMap": {"textMap": {"squareSize": 13.3}}})"), absl::OkStatus());
  EXPECT_EQ(Apply(R"({"setTextMap": {"textMap": {"file": {"path": "other.txt"}}}})"),
            absl::OkStatus());
  EXPECT_THAT(Apply(R"({"addNode": {}})").ToString(), HasSubstr("cannot have nodes"));
}

TEST_F(PackingTest, AMapIsJudgedByItsSizeBeforeItIsPackedAndSaysIfNothingFits) {
  const double placed = OnMap(1, 60, "", {{"hut", 1}}).size();
  EXPECT_NEAR(build_->model().estimated_buildings() / placed, 1, 0.5);
  v1::City city = build_->model().ToProto();
  EXPECT_THAT(CityModel::Load(city, assets_, {.max_buildings = 1000}).status().ToString(),
              HasSubstr("max-buildings"));
  assets_.files["map.txt"] = RandomMap(Key(1), 600);
  city.mutable_cell_defaults()->mutable_buildings()->mutable_packing()->set_resolution(0.5);
  EXPECT_THAT(CityModel::Load(city, assets_).status().ToString(), HasSubstr("packing.resolution"));

  assets_.files["map.txt"] = "#.#";
  EXPECT_TRUE(Build(R"({"textMap": {"file": {"path": "map.txt"}}})", {{"u", 1}}).empty());
  EXPECT_EQ(build_->metrics().fallbacks.size(), 1);
}

TEST_F(PackingTest, TheGroundOfAMapIsCoveredOnceAndItsKerbsAreClosed) {
  for (uint64_t seed = 0; seed < 6; ++seed) {
    std::string& text = assets_.files["map.txt"] = RandomMap(Key(seed), 30);
    for (size_t i = 0; i < text.size(); ++i) {
      if (text[i] != '\n' && Key(seed).With(i).Chance(0.1 * seed)) text[i] = "##~."[i % 4];
    }
    Build(R"({"textMap": {"file": {"path": "map.txt"}}})", kMix);
    double floor = 0;
    double road = 0;
    // By the divergence theorem, kerbs that close round the roads enclose their area.
    double enclosed = 0;
    for (const ChunkPtr& chunk : build_->Chunks()) {
      for (const MeshPart& part : chunk->mesh().parts) {
        for (size_t i = 0; i < part.indices.size(); i += 3) {
          const auto corner = [&](size_t k) {
            const auto [x, up, south] = part.vertices[part.indices[i + k]].position;
            return chunk->mesh().origin + Vec3{x, -south, up};
          };
          const Vec3 normal = Cross(corner(1) - corner(0), corner(2) - corner(0)) * 0.5;
          ASSERT_GE(normal.z, 0);
          floor += normal.z;
          if (part.material.starts_with("road")) road += normal.z;
          if (part.material != "footpath/kerb") continue;
          const Vec3 centre = (corner(0) + corner(1) + corner(2)) * (1.0 / 3);
          const auto [low, high] = std::minmax({corner(0).z, corner(1).z, corner(2).z});
          enclosed -= Dot(normal.xy(), centre.xy()) / (2 * (high - low));
        }
      }
    }
    EXPECT_NEAR(floor, 300 * 300, 0.01) << seed;
    EXPECT_NEAR(enclosed, road, 0.1) << seed;
  }
}

}  // namespace
}  // namespace citygen
