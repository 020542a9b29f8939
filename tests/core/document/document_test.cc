#include <gmock/gmock.h>

#include "citygen/v1/edit.pb.h"
#include "core/document/asset_refs.h"
#include "core/document/error_detail.h"
#include "core/document/fields.h"
#include "core/document/json.h"
#include "core/document/library_names.h"
#include "core/document/presets.h"
#include "core/document/validation.h"

namespace citygen {
namespace {

using testing::HasSubstr;

template <typename Message = v1::City>
Message Parse(const std::string& json) {
  Message message;
  EXPECT_EQ(ParseJson(json, message), absl::OkStatus());
  return message;
}

std::string ErrorOf(const std::string& json) {
  v1::City city;
  absl::Status status = ParseJson(json, city);
  status.Update(CheckRanges(city));
  EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument) << json;
  return std::string(status.message());
}

TEST(JsonTest, ReadsEveryEncodingAlike) {
  const std::u16string wide =
      u"{\r\n\"nodes\": [{\"id\": 1, \"label\": \"Li\u00e8ge \U0001f3d9\"}] // one\r\n}";
  const std::string plain = "{\"nodes\": [{\"id\": \"1\", \"label\": \"Li\u00e8ge \U0001f3d9\"}]}";
  std::string little;
  std::string big;
  for (const char16_t unit : wide) {
    little += {static_cast<char>(unit), static_cast<char>(unit >> 8)};
    big += {static_cast<char>(unit >> 8), static_cast<char>(unit)};
  }
  for (const std::string& text :
       {"\xef\xbb\xbf" + plain, "\xff\xfe" + little, "\xfe\xff" + big, little}) {
    EXPECT_EQ(ToJson(Parse(text)), ToJson(Parse(plain)));
  }
  EXPECT_THAT(ErrorOf("{\"nodes\": [{\"label\": \"Li\xe8ge\"}]}"), HasSubstr("save it as UTF-8"));
}

TEST(JsonTest, KeepsEveryBit) {
  v1::City city;
  city.set_seed(UINT64_MAX);
  city.add_nodes()->set_x(5e6 + 0.1 + 0.2);
  EXPECT_TRUE(Same(Parse(ToJson(city)), city));
}

TEST(JsonTest, RefusesEveryTruncation) {
  const std::string text = R"({"seed": 7, "nodes": [{"id": 1, "x": 1.5}]})";
  for (size_t size = 0; size < text.size(); ++size)
    EXPECT_THAT(ErrorOf(text.substr(0, size)), HasSubstr("JSON"));
}

TEST(JsonTest, RefusesAFieldThatIsGivenTwice) {
  const std::pair<const char*, const char*> cases[] = {
      {R"({"nodes": [{"id": 1}], "seed": 1, "nodes": []})", "nodes: it is given twice"},
      {R"({"nodes": [{"x": 1}, {"x": 1}, {"x": 1, "\u0078": 2}]})", "nodes[2].x: it is given"},
      {R"({"roads": [{"course": {"points": [{}, {"y": 1, "y": 1}]}}]})",
       "roads[0].course.points[1].y: it is given"},
      {R"({"cellDefaults": {"lots": {}, "streets": {}, "lots": {}}})", "cellDefaults.lots: it is"},
      {R"({"roads": [{"node_a": 1, "nodeA": 2}]})", "roads[0].nodeA: it is given twice"},
  };
  for (const auto& [json, words] : cases) EXPECT_THAT(ErrorOf(json), HasSubstr(words));
  EXPECT_EQ(Parse(R"({"cellDefaults": {"seed": 1}, "seed": 2} // "seed": 3)").seed(), 2);
}

TEST(JsonTest, TakesShortEnumNames) {
  EXPECT_EQ(Parse<v1::StreetParams>(R"({"pattern": "Boundary-Growth"})").pattern(),
            v1::STREET_PATTERN_BOUNDARY_GROWTH);
}

TEST(ValidationTest, NamesTheFieldAndWhatIsAllowed) {
  const std::pair<const char*, const char*> cases[] = {
      {R"({"roads": [{}, {"nodA": 1}]})",
       R"(roads[1]: Road has no field "nodA"; did you mean "nodeA"?)"},
      {R"({"nodes": [{"x": "NaN"}]})", "nodes[0].x: expected a finite number"},
      {R"({"nodes": [{"id": -1}]})", "nodes[0].id: expected a whole number from 0, not -1"},
      {R"({"nodes": {}})", "nodes: expected a list, not an object"},
      {R"({"nodes": [{"y": 1e9}]})",
       "nodes[0].y: 1000000000 is outside the allowed range, -20000000 to 20000000 m"},
      {R"({"cellDefaults": {"lots": {"width": 0}}})",
       "cellDefaults.lots.width: 0 is outside the allowed range, 4 to 300 m"},
      {R"({"cells": [{"params": {"preset": "Suburb"}}]})",
       R"(cells[0].params.preset: there is no preset "Suburb"; did you mean "suburbia"?)"},
      {R"({"roadDefaults": {"strategy": "best"}})",
       "roadDefaults.strategy: expected one of lowest, least_difference, even_difference"},
      {R"({"roadDefaults": {"strategy": 9}})", "roadDefaults.strategy: must be one of lowest"},
      {R"({"terrain": {"hills": {}, "heightMap": {}}})", "cannot be set together with"},
      {R"({"facadeTiles": [{"name": "a"}]})", "facadeTiles[0].width: 0 is outside"},
      {"{\n\n  \"seed\": 1,,}", "line 3"},
  };
  for (const auto& [json, words] : cases) EXPECT_THAT(ErrorOf(json), HasSubstr(words));
}

TEST(ValidationTest, RefusesNumbersThatJsonCannotHold) {
  v1::Edit edit;
  edit.mutable_move_node()->set_y(NAN);
  EXPECT_THAT(CheckRanges(edit, "edits[2]").ToString(),
              HasSubstr("edits[2].moveNode.y: nan is outside"));
}

TEST(FieldsTest, AMaskSetsAndClearsOnlyWhatItNames) {
  auto params = Parse<v1::CellParams>(
      R"({"seed": 1, "lots": {"width": 9, "depth": 9}, "buildings": {"facades": ["a"]}})");
  const auto update = [&](const std::string& json) {
    const auto edit = Parse<v1::SetCellParams>(json);
    return Update(edit.params(), edit.update_mask(), "updateMask", params).ToString();
  };
  EXPECT_EQ(update(R"({"params": {"buildings": {"facades": ["b"]}}})"), "OK");
  EXPECT_EQ(
      update(
          R"({"params": {"seed": 2, "streets": {"segmentSize": 50}}, "updateMask": "lots.width,streets.segmentSize"})"),
      "OK");
  EXPECT_EQ(
      ToJson(params),
      ToJson(Parse<v1::CellParams>(
          R"({"seed": 1, "streets": {"segmentSize": 50}, "lots": {"depth": 9}, "buildings": {"facades": ["b"]}})")));
  EXPECT_THAT(update(R"({"updateMask": "lots.widht"})"), HasSubstr("did you mean \"width\""));
}

void ExpectEveryFieldSet(const google::protobuf::Message& message) {
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const auto* field = message.GetDescriptor()->field(i);
    if (field->is_repeated()) continue;
    EXPECT_TRUE(message.GetReflection()->HasField(message, field)) << field->full_name();
    if (field->message_type())
      ExpectEveryFieldSet(message.GetReflection()->GetMessage(message, field));
  }
}

TEST(PresetsTest, AreCompleteAndInRange) {
  ExpectEveryFieldSet(ResolveRoadParams({}, {}));
  ExpectEveryFieldSet(ResolveCellParams({}, {}));
  for (const Preset& preset : Presets())
    EXPECT_EQ(CheckRanges(preset.params, preset.name), absl::OkStatus());
}

TEST(PresetsTest, AreInheritedInOrder) {
  const auto defaults =
      Parse<v1::CellParams>(R"({"preset": "industrial", "seed": 4, "lots": {"width": 99}})");
  const v1::CellParams plain = ResolveCellParams(defaults, {});
  EXPECT_EQ(plain.lots().width(), 99);
  EXPECT_EQ(plain.lots().depth(), FindPreset("industrial")->params.lots().depth());
  const v1::CellParams own = ResolveCellParams(
      defaults, Parse<v1::CellParams>(R"({"preset": "suburbia", "lots": {"depth": 77}})"));
  EXPECT_EQ(own.preset(), "suburbia");
  EXPECT_EQ(own.seed(), 4);
  EXPECT_EQ(own.lots().width(), FindPreset("suburbia")->params.lots().width());
  EXPECT_EQ(own.lots().depth(), 77);
}

TEST(PresetsTest, AnEmptyListIsNotInherited) {
  const auto strips = Parse<v1::RoadParams>(R"({"crossSection": [{"width": 0.2}]})");
  const auto bare = Parse<v1::RoadParams>(R"({"emptyLists": ["cross_section"]})");
  EXPECT_EQ(ResolveRoadParams(strips, {}).cross_section_size(), 1);
  EXPECT_TRUE(Same(ResolveRoadParams(strips, bare), ResolveRoadParams({}, {})));

  auto own =
      Parse<v1::CellParams>(R"({"preset": "suburbia", "emptyLists": ["buildings.facades"]})");
  EXPECT_EQ(CheckRanges(own), absl::OkStatus());
  EXPECT_EQ(ResolveCellParams({}, own).buildings().facades_size(), 0);
  own.mutable_buildings()->add_facades("stone");
  EXPECT_EQ(ResolveCellParams({}, own).buildings().facades_size(), 1);
  own.add_empty_lists("buildings.height");
  EXPECT_EQ(CheckRanges(own).message(),
            "emptyLists[1]: \"buildings.height\" is not the path of a list");
}

TEST(ErrorDetailTest, PartsTheEditAndTheFieldFromTheDescription) {
  const auto parts = [](const char* message) {
    const v1::ErrorDetail detail = DetailOf(absl::InvalidArgumentError(message));
    return (detail.has_edit_index() ? std::to_string(detail.edit_index()) : "") + "|" +
           detail.field() + "|" + detail.description();
  };
  EXPECT_EQ(parts("edits[2].addChain.points[1].node: it is gone"), "2|points[1].node|it is gone");
  EXPECT_EQ(parts("edits[0].moveNode: road 5: no"), "0||road 5: no");
  EXPECT_EQ(parts("edits[0]: it is empty"), "0||it is empty");
  EXPECT_EQ(parts("edits[0].setTerrain.\"a.png\": no scale"), "0||\"a.png\": no scale");
  EXPECT_EQ(parts("terrain.heightMap.tile (--tile): bad"), "|terrain.heightMap.tile|bad");
  EXPECT_EQ(parts("the store is away"), "||the store is away");
}

TEST(LibraryNamesTest, TakeAnyScriptButNothingThatAFileNameCannotHold) {
  for (const char* name : {"hut_2", "дом", "家", "घर", "café"}) EXPECT_TRUE(IsLibraryName(name));
  for (const char* name : {"", "Hut", "a b", "a/b", "a\u00a0b", "a\u2028", "\xd0", "\xc1\xa1"}) {
    EXPECT_FALSE(IsLibraryName(name)) << name;
  }
  EXPECT_EQ(ToLibraryName("Red дом (2)\xff"), "red_дом__2__");
}

TEST(PresetsTest, TheDefaultsReachOverABasePreset) {
  const auto own = Parse<v1::CellParams>(R"({"basePreset": "suburbia"})");
  const v1::CellParams wide =
      ResolveCellParams(Parse<v1::CellParams>(R"({"lots": {"width": 99}})"), own);
  EXPECT_EQ(wide.preset(), "suburbia");
  EXPECT_EQ(wide.lots().width(), 99);
  EXPECT_EQ(wide.lots().depth(), FindPreset("suburbia")->params.lots().depth());
  EXPECT_EQ(ResolveCellParams(Parse<v1::CellParams>(R"({"preset": "park"})"), own).preset(),
            "park");
}

TEST(AssetRefsTest, ReachesEveryFile) {
  v1::City city = Parse(
      R"({"terrain": {"contours": {"file": {"path": "a.shp", "companions": [{"path": "a.dbf"}]}}}, "facadeTiles": [{"colour": {"path": "b.png"}}]})");
  ASSERT_TRUE(RewriteAssetRefs(city, [](v1::AssetRef& ref) {
                ref.set_sha256(ref.path());
                return absl::OkStatus();
              }).ok());
  std::string found;
  for (const v1::AssetRef& ref : ListAssetRefs(city)) found += ref.sha256() + " ";
  EXPECT_EQ(found, "a.shp a.dbf b.png ");
}

}  // namespace
}  // namespace citygen
