// No parameter is missing from a key: after a change of any, a rebuild equals a fresh build.

#include <gmock/gmock.h>

#include "citygen/v1/city.pb.h"
#include "citygen/v1/options.pb.h"
#include "core/document/json.h"
#include "core/document/presets.h"
#include "core/generator/generator.h"
#include "core/geometry/key.h"
#include "tests/core/generator/soundness.h"
#include "tests/support/box_models.h"

namespace citygen {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// Gives a number or a choice another value near the one that it has, or a list another length.
// False for a field of another kind.
bool Nudge(Message& message, const FieldDescriptor& field) {
  const auto& fields = *message.GetReflection();
  const v1::ParamSpec& spec = field.options().GetExtension(v1::param);
  if (field.is_repeated()) {
    if (fields.FieldSize(message, &field) > 1) {
      fields.RemoveLast(&message, &field);
    } else if (field.message_type() != nullptr) {
      Message& row = *fields.AddMessage(&message, &field);
      for (int i = 0; i < row.GetDescriptor()->field_count(); ++i) {
        const FieldDescriptor& column = *row.GetDescriptor()->field(i);
        if (!column.is_repeated()) Nudge(row, column);
      }
    } else {
      return false;
    }
    return true;
  }
  const auto other = [&](double now, double least_step) {
    const double step = std::max({0.3 * std::abs(now), (spec.max() - spec.min()) / 50, least_step});
    return std::max(spec.min(),
                    now + step <= spec.max() || spec.max() == 0 ? now + step : now - step);
  };
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      fields.SetDouble(&message, &field, other(fields.GetDouble(message, &field), 0));
      return true;
    case FieldDescriptor::CPPTYPE_UINT32:
      fields.SetUInt32(&message, &field, other(fields.GetUInt32(message, &field), 1));
      return true;
    case FieldDescriptor::CPPTYPE_UINT64:
      fields.SetUInt64(&message, &field, fields.GetUInt64(message, &field) + 1);
      return true;
    case FieldDescriptor::CPPTYPE_BOOL:
      fields.SetBool(&message, &field, !fields.GetBool(message, &field));
      return true;
    case FieldDescriptor::CPPTYPE_ENUM:
      fields.SetEnumValue(
          &message, &field,
          1 + fields.GetEnumValue(message, &field) % (field.enum_type()->value_count() - 1));
      return true;
    default:
      return false;
  }
}

// Calls `visit` with each field of `message`, and of the messages in it, changed in turn. A message
// that is absent is entered only if `all`.
void ChangeEach(Message& message, bool all, const std::function<void(const std::string&)>& visit) {
  const std::unique_ptr<Message> original(message.New());
  original->CopyFrom(message);
  const auto& fields = *message.GetReflection();
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const FieldDescriptor& field = *message.GetDescriptor()->field(i);
    if (field.message_type() != nullptr && !field.is_repeated()) {
      if (all || fields.HasField(message, &field))
        ChangeEach(*fields.MutableMessage(&message, &field), all, visit);
    } else if (Nudge(message, field)) {
      visit(field.full_name());
    }
    message.CopyFrom(*original);
  }
}

Key ContentOf(const CityBuild& build) {
  Key key;
  for (const ChunkPtr& chunk : build.Chunks())
    key = key.WithBytes(chunk->info().id()).With(chunk->info().hash());
  return key;
}

// Returns how many of the changes showed.
int ExpectEachChangeRebuilt(v1::City city, const BoxAssets& assets) {
  *city.mutable_cell_defaults() = ResolveCellParams(city.cell_defaults(), {});
  *city.mutable_road_defaults() = ResolveRoadParams(city.road_defaults(), {});
  const ThreadPool pool(1);
  Generator generator(pool);
  const CityModel start = CityModel::Load(city, assets).value();
  const Key unchanged = ContentOf(*generator.Build(start));
  int shown = 0;
  const auto compare = [&](const std::string& name) {
    const auto changed = start.Reload(city, assets);
    if (!changed.ok()) return;
    const Key live = ContentOf(*generator.Build(*changed));
    EXPECT_EQ(live, ContentOf(*Built(*changed))) << name;
    EXPECT_EQ(ContentOf(*generator.Build(start)), unchanged) << "after " << name;
    shown += live != unchanged;
  };
  ChangeEach(*city.mutable_cell_defaults(), true, compare);
  ChangeEach(*city.mutable_road_defaults(), true, compare);
  if (city.has_terrain()) ChangeEach(*city.mutable_terrain(), false, compare);
  if (city.has_text_map()) ChangeEach(*city.mutable_text_map(), false, compare);
  for (v1::Model& model : *city.mutable_models()) ChangeEach(model, false, compare);
  city.set_seed(city.seed() + 1);
  compare("seed");
  return shown;
}

v1::City CityOfJson(const std::string& json) {
  v1::City city;
  EXPECT_TRUE(ParseJson(json, city).ok());
  return city;
}

TEST(Staleness, EveryParameterOfACityOfCellsIsInItsKeys) {
  for (const char* preset : {"suburbia", "terraces"}) {
    v1::City city = CityOfJson(R"({"terrain": {"hills": {"height": 20, "wavelength": 900}},
        "nodes": [{"id": 1}, {"id": 2, "x": 330}, {"id": 3, "x": 300, "y": 280}, {"id": 4, "y": 300}],
        "roads": [{"nodeA": 1, "nodeB": 2}, {"nodeA": 2, "nodeB": 3}, {"nodeA": 3, "nodeB": 4},
                  {"nodeA": 4, "nodeB": 1}]})");
    city.mutable_cell_defaults()->set_preset(preset);
    AddBoxModels({{"hut", 1}, {"l", 1}}, city);
    city.mutable_cell_defaults()->mutable_buildings()->mutable_packing()->set_share(0.3);
    EXPECT_GT(ExpectEachChangeRebuilt(city, BoxAssets()), 30) << preset;
  }
}

TEST(Staleness, EveryParameterOfATextMapIsInItsKeys) {
  BoxAssets assets;
  assets.files["map.txt"] = RandomMap(Key(1), 16);
  v1::City city = CityOfJson(R"({"textMap": {"file": {"path": "map.txt"}, "squareSize": 12}})");
  AddBoxModels({{"hut", 1}, {"l", 1}}, city);
  EXPECT_GT(ExpectEachChangeRebuilt(city, assets), 10);
}

}  // namespace
}  // namespace citygen
