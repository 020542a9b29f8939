// Whatever the network and parameters, the plan and the meshes are sound.

#include "tests/core/generator/soundness.h"

#include <gmock/gmock.h>
#include <google/protobuf/descriptor.h>

#include "absl/strings/str_format.h"
#include "citygen/v1/options.pb.h"
#include "core/document/json.h"
#include "core/document/presets.h"
#include "core/geometry/portable_math.h"
#include "tests/support/random_city.h"

namespace citygen {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

// CITYGEN_SEEDS=FIRST:END tries more than the usual seeds.
std::vector<int> Seeds() {
  std::vector<int> seeds = {103, 315, 367, 740, 802};  // Kerbs that round a corner beside a hollow.
  const char* text = std::getenv("CITYGEN_SEEDS");
  char* colon = nullptr;
  int seed = text == nullptr ? 0 : std::strtol(text, &colon, 10);
  for (const int end = text == nullptr ? 80 : std::strtol(colon + 1, nullptr, 10); seed < end;
       ++seed) {
    seeds.push_back(seed);
  }
  return seeds;
}

// Sets some of the declared numbers and choices, often to an end of their ranges.
void Scramble(Key key, google::protobuf::Message& message) {
  const auto* reflection = message.GetReflection();
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const auto* field = message.GetDescriptor()->field(i);
    const Key own = key.With(i);
    const v1::ParamSpec& spec = field->options().GetExtension(v1::param);
    const double share = own.With("share").Uniform(-0.2, 1.1);
    const double value = Lerp(spec.min(), spec.max(), std::clamp(share * share * share, 0.0, 1.0));
    if (field->message_type() != nullptr && !field->is_repeated()) {
      Scramble(own, *reflection->MutableMessage(&message, field));
    } else if (field->name() == "cross_section" && own.Chance(0.3)) {
      for (int k = 0; k < 2; ++k) {
        auto& strip = *static_cast<v1::RoadStrip*>(reflection->AddMessage(&message, field));
        strip.set_width(0.2);
        Scramble(own.With(k), strip);
      }
    } else if (field->is_repeated() || !own.Chance(0.35)) {
      continue;
    } else if (field->type() == google::protobuf::FieldDescriptor::TYPE_DOUBLE) {
      reflection->SetDouble(&message, field, value);
    } else if (field->enum_type() != nullptr) {
      reflection->SetEnumValue(&message, field,
                               1 + own.With("choice").Below(field->enum_type()->value_count() - 1));
    }
  }
}

void ExpectSound(const v1::City& city) {
  const auto model = CityModel::Load(city, NoAssets());
  ASSERT_TRUE(model.ok()) << model.status();
  const auto faults = Faults(*Built(*model));
  EXPECT_THAT(faults, IsEmpty());
  if (const char* folder = std::getenv("CITYGEN_KEEP"); folder != nullptr && !faults.empty()) {
    const std::string path = absl::StrFormat("%s/%d.json", folder, city.seed());
    if (FILE* file = std::fopen(path.c_str(), "w")) {
      std::fputs(ToJson(city).c_str(), file);
      std::fclose(file);
    }
  }
}

TEST(Soundness, HoldsOnRandomNetworksAndParameters) {
  for (const int seed : Seeds()) {
    SCOPED_TRACE(seed);
    const Key key = Key(seed).With("soundness");
    v1::City city = CityModel::Load(RandomCity(key, 600), NoAssets())->ToProto();
    city.set_seed(seed);
    for (v1::Road& road : *city.mutable_roads()) {
      const Key own = key.With("road").With(road.id());
      if (own.Chance(0.3)) road.mutable_params()->set_width(own.With("width").Uniform(4, 40));
      if (own.With("median").Chance(0.2))
        road.mutable_params()->add_cross_section()->set_width(0.2);
    }
    for (v1::Cell& cell : *city.mutable_cells()) {
      if (seed % 2 == 0) continue;
      Scramble(key.With(cell.id()), *cell.mutable_params());
      v1::HeightShare& row = *cell.mutable_params()->mutable_buildings()->add_height_table();
      row.set_height(12);
      row.set_weight(1);
    }
    if (seed % 3 == 2 && city.terrain().has_hills()) {
      const double level = CityModel::Load(city, NoAssets())
                               ->terrain()
                               ->Height({city.nodes(0).x(), city.nodes(0).y()});
      city.mutable_terrain()->mutable_water()->set_level(level);
    }
    ExpectSound(city);
  }
}

struct Shape {
  const char* name;
  std::vector<Polyline> chains;
};

// Faults that users of other generators report.
const Shape kAwkward[] = {
    {"ShortRoadBetweenJunctions",
     {{{0, 0}, {200, 0}, {202, 0}, {400, 0}, {400, 220}, {200, 220}, {0, 220}, {0, 0}},
      {{200, 0}, {200, 220}},
      {{202, 0}, {260, -200}, {400, 0}}}},
    {"RoadsAtTenDegrees", {{{0, 0}, {600, 0}, {591, 104}, {0, 0}, {100, 300}, {591, 104}}}},
    {"NetworkThatCrossesItself", {{{0, 0}, {400, 0}, {76, 235}, {200, -145}, {324, 235}, {0, 0}}}},
    {"DumbbellBlock",
     {{{0, 0},
       {150, 0},
       {150, 66},
       {260, 66},
       {260, 0},
       {410, 0},
       {410, 150},
       {260, 150},
       {260, 84},
       {150, 84},
       {150, 150},
       {0, 150},
       {0, 0}}}},
    {"DeadEndAndIsland",
     {{{0, 0}, {400, 0}, {400, 400}, {0, 400}, {0, 0}, {110, 130}},
      {{220, 220}, {300, 220}, {260, 300}, {220, 220}}}},
};

v1::City CityOf(const Shape& shape, double turn, Vec2 shift) {
  v1::City city;
  std::map<Vec2, uint64_t> ids;
  for (const Polyline& chain : shape.chains) {
    for (size_t i = 0; i < chain.size(); ++i) {
      if (ids.emplace(chain[i], ids.size() + 1).second) {
        const Vec2 p = Rotate(chain[i], Direction(turn)) + shift;
        v1::Node& node = *city.add_nodes();
        node.set_id(ids.size());
        node.set_x(p.x);
        node.set_y(p.y);
      }
      if (i == 0) continue;
      v1::Road& road = *city.add_roads();
      road.set_id(city.roads_size());
      road.set_node_a(ids[chain[i - 1]]);
      road.set_node_b(ids[chain[i]]);
      road.mutable_course();
    }
  }
  return city;
}

class AwkwardShape : public testing::TestWithParam<Shape> {};

TEST_P(AwkwardShape, IsSoundWithEveryPresetTurnedAndFarAway) {
  int round = 0;
  for (const Preset& preset : Presets()) {
    SCOPED_TRACE(preset.name);
    v1::City city = CityOf(GetParam(), 0.7 * round, round % 2 == 0 ? Vec2{} : Vec2{5e6, -5e6});
    city.set_seed(1000 + round);
    city.mutable_cell_defaults()->set_preset(preset.name);
    if (round++ % 3 != 0) city.mutable_terrain()->mutable_hills();
    ExpectSound(city);
    const uint64_t buildings = Built(CityModel::Load(city, NoAssets()).value())->counts().buildings;
    EXPECT_EQ(buildings > 0, preset.name != "park");
  }
}

INSTANTIATE_TEST_SUITE_P(, AwkwardShape, testing::ValuesIn(kAwkward),
                         [](const auto& shape) { return shape.param.name; });

TEST(Soundness, HoldsWithNoRoadsOrOne) {
  ExpectSound({});
  ExpectSound(CityOf({"", {{{0, 0}, {2, 0}}}}, 0, {}));
}

TEST(PlanFaults, NoticesDamage) {
  const Plan sound =
      Built(CityModel::Load(CityOf(kAwkward[0], 0, {}), NoAssets()).value())->CityPlan();
  Plan plan = sound;
  plan.lots.push_back({1, {}, false, plan.lots[0].ring});
  EXPECT_THAT(PlanFaults(plan), testing::Contains(HasSubstr("lots overlap")));
  plan = sound;
  plan.streets.push_back({{{50, -9, 0}, {50, 60, 0}}, 6});
  for (const char* fault : {"streets cross", "out of reach", "lot on a street"}) {
    EXPECT_THAT(PlanFaults(plan), testing::Contains(HasSubstr(fault)));
  }
}

}  // namespace
}  // namespace citygen
