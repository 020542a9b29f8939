#include "core/models/model.h"

#include <gmock/gmock.h>

#include <map>

#include "absl/strings/str_replace.h"
#include "citygen/v1/material.pb.h"
#include "citygen/v1/model.pb.h"
#include "core/import/models/read_model.h"
#include "core/materials/png.h"
#include "core/mesh/glb.h"
#include "core/mesh/gltf_builder.h"

namespace citygen {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

// A U, 9 by 6 and open to the front, as one concave face at height 104; and one wall under it.
constexpr char kHouse[] = R"(mtllib my house.mtl
v -20 104 56
v -17 104 56
v -17 104 52
v -14 104 52
v -14 104 56
v -11 104 56
v -11 104 50
v -20 104 50
vt 0.25 0.25
usemtl roof
f -8/1 -7/1 -6/1 -5/1 -4/1 -3/1 -2/1 -1/1
v -20 100 56
v -17 100 56
usemtl wall
f 9 10 2 1
)";
constexpr char kPaints[] = "newmtl roof\nmap_Kd C:\\art\\Roof.PNG\nnewmtl wall\nKd 1 0 0.2\n";

Vec3 Widen(const std::array<float, 3>& v) { return {v[0], v[1], v[2]}; }

// Twice the area, along the normal that the winding gives.
Vec3 AreaOf(const MeshPart& part, bool absolute = false) {
  Vec3 sum;
  for (size_t i = 0; i < part.indices.size(); i += 3) {
    const auto at = [&](size_t k) { return Widen(part.vertices[part.indices[i + k]].position); };
    const Vec3 face = Cross(at(1) - at(0), at(2) - at(0));
    EXPECT_GT(Dot(Unit(face), Widen(part.vertices[part.indices[i]].normal)), 0.999);
    sum = sum + (absolute ? Vec3{0, Length(face), 0} : face);
  }
  return sum;
}

class ModelTest : public ::testing::Test, public AssetSource {
 public:
  absl::StatusOr<std::shared_ptr<const std::string>> Read(const v1::AssetRef& ref) const override {
    if (!files_.contains(ref.path())) return absl::NotFoundError(ref.path());
    return std::make_shared<const std::string>(files_.at(ref.path()));
  }

 protected:
  ModelTest() {
    spec_.set_name("house");
    files_["my house.mtl"] = kPaints;
    files_["roof.png"] = material::EncodePng({2, 1, 3, {10, 20, 30, 200, 0, 9}});
    Use("house.OBJ", kHouse);
  }
  void Use(const std::string& name, const std::string& bytes) {
    files_[name] = bytes;
    spec_.mutable_file()->set_path(name);
  }
  void Attach(const std::string& name) { spec_.mutable_file()->add_companions()->set_path(name); }
  Model Load() const { return *ReadModel(spec_, *this).value(); }
  std::string Error() const { return std::string(ReadModel(spec_, *this).status().message()); }

  // The house, with `from` replaced in the JSON.
  std::string HouseAsGlb(const std::string& from = "", const std::string& to = "") {
    return HouseAsGlb({{from, to}});
  }
  std::string HouseAsGlb(
      std::initializer_list<std::pair<absl::string_view, absl::string_view>> changes) {
    const std::string glb = EncodePlain({.parts = house_});
    uint32_t size = 0;
    glb.copy(reinterpret_cast<char*>(&size), 4, 12);
    std::string json = absl::StrReplaceAll(glb.substr(20, size), changes);
    json.append(3 - (json.size() + 3) % 4, ' ');
    const auto word = [](size_t value) { return Text(BytesOf(std::array{uint32_t(value)})); };
    return Text(glb.substr(0, 8), word(glb.size() - size + json.size()), word(json.size()), "JSON",
                json, glb.substr(20 + size));
  }

  v1::Model spec_;
  std::map<std::string, std::string> files_;
  std::vector<MeshPart> house_;
};

TEST_F(ModelTest, AnObjStandsOnItsOriginWithItsConcaveFacesWhole) {
  Attach("my house.mtl");
  Attach("roof.png");
  const Model model = Load();
  EXPECT_EQ(model.size, (Vec3{9, 6, 4}));
  EXPECT_THAT(model.notes, ElementsAre());
  ASSERT_EQ(model.prototype->parts.size(), 2);
  const MeshPart& wall = model.prototype->parts[0];
  const MeshPart& roof = model.prototype->parts[1];
  EXPECT_EQ(AreaOf(wall), (Vec3{0, 0, 2 * 12}));
  EXPECT_EQ(AreaOf(roof), (Vec3{0, 2 * 42, 0}));
  EXPECT_EQ(AreaOf(roof, true), AreaOf(roof));
  EXPECT_THAT(wall.vertices[0].position, ElementsAre(-4.5, 0, 3));
  EXPECT_THAT(wall.vertices[0].colour, ElementsAre(255, 0, 51, 255));
  EXPECT_THAT(roof.vertices[0].uv, ElementsAre(0.25, 0.75));
  EXPECT_EQ(model.materials[1]->name(), roof.material);
  EXPECT_THAT(material::DecodePng(model.materials[1]->colour_map(), 3)->pixels,
              ElementsAre(10, 20, 30, 200, 0, 9));
}

TEST_F(ModelTest, ReadsOnlyCompanionsAndNotesWhatIsMissing) {
  EXPECT_THAT(Load().notes, ElementsAre(HasSubstr("my house.mtl")));
  Attach("my house.mtl");
  EXPECT_THAT(Load().notes, ElementsAre(HasSubstr("Roof.PNG")));
  EXPECT_EQ(Load().materials.size(), 1);
}

TEST_F(ModelTest, TextSavedAnotherWayIsTheSameModel) {
  Attach("my house.mtl");
  const Key key = Load().key;
  Use("a.obj", "\xef\xbb\xbf" + absl::StrReplaceAll(kHouse, {{"\n", " \r\n"}}));
  files_["my house.mtl"] = "\xef\xbb\xbf" + absl::StrReplaceAll(kPaints, {{"\n", "\r\n"}});
  EXPECT_EQ(Load().key, key);
}

TEST_F(ModelTest, UnitAxisAndTurn) {
  spec_.set_up(v1::UP_AXIS_Z);
  spec_.set_unit(2);
  EXPECT_EQ(Load().size, (Vec3{18, 8, 12}));
  spec_.set_turn(90);
  EXPECT_NEAR(Load().size.y, 18, 1e-9);
  spec_.set_unit(1000);
  EXPECT_THAT(Error(), HasSubstr("--model-unit"));

  spec_.Clear();
  Use("kit.obj", "v 0 0 0\nv 0.5 0 0\nv 0 1 0.25\nf 1 2 3\n");
  EXPECT_EQ(Load().size, (Vec3{14, 7, 28}));
  spec_.set_role(v1::MODEL_ROLE_TREE);
  EXPECT_EQ(Load().size.z, 9);
}

TEST_F(ModelTest, ALampStandsOnItsFootWithItsArmToTheFront) {
  Use("a.obj", "v 7 0 0.1\nv 7 0 -0.1\nv 5 6 0\nf 1 2 3\n");
  spec_.set_role(v1::MODEL_ROLE_LAMP);
  EXPECT_THAT(Load().prototype->parts[0].vertices[2].position, ElementsAre(0, 6, 2));
  spec_.set_turn(0);
  EXPECT_THAT(Load().prototype->parts[0].vertices[2].position, ElementsAre(-2, 6, 0));
}

TEST_F(ModelTest, RefusesTwoDifferentCompanionsOfOneName) {
  files_["shed/roof.png"] = files_["roof.png"];
  for (const char* name : {"my house.mtl", "roof.png", "shed/roof.png"}) Attach(name);
  EXPECT_EQ(Error(), "");
  files_["shed/roof.png"] = material::EncodePng({1, 1, 3, {1, 2, 3}});
  EXPECT_THAT(Error(), HasSubstr(R"(several of its files are called "roof.png")"));
}

TEST_F(ModelTest, ASpecularMaterialHasItsDiffuseColourAndTexture) {
  Attach("my house.mtl");
  Attach("roof.png");
  house_ = {Load().prototype->parts[1]};
  const auto vertex = [&](const std::string& paint) {
    Use("a.glb", HouseAsGlb({{R"({"mesh":0)", R"({"mesh":0,"rotation":[0.6,0,0,0.8])"},
                             {R"("pbrMetallicRoughness")", paint + R"(,"extras")"}}));
    return Load().prototype->parts[0].vertices[0];
  };
  const Vertex specular = vertex(R"("extensions":{"KHR_materials_pbrSpecularGlossiness":{
      "diffuseFactor":[1,0,0.2,1],"diffuseTexture":{"index":0,"extensions":
          {"KHR_texture_transform":{"scale":[2,1]}}}}})");
  EXPECT_THAT(specular.colour, ElementsAre(255, 0, 51, 255));
  EXPECT_THAT(specular.uv, ElementsAre(0.5, 0.75));
}

TEST_F(ModelTest, AGlbKeepsItsFacesOutwardThroughAMirror) {
  house_ = Load().prototype->parts;
  Use("a.glb", HouseAsGlb());
  EXPECT_EQ(AreaOf(Load().prototype->parts[0]), (Vec3{0, 2 * 42, 2 * 12}));
  Use("a.glb", HouseAsGlb(R"({"mesh":0)", R"({"mesh":0,"scale":[-2,1,1],"rotation":[0,1,0,0])"));
  EXPECT_EQ(AreaOf(Load().prototype->parts[0]), (Vec3{0, 4 * 42, -4 * 12}));
}

TEST_F(ModelTest, ATextureTransformMayNameAnotherSetOfCoordinates) {
  Attach("my house.mtl");
  Attach("roof.png");
  house_ = {Load().prototype->parts[1]};
  Use("a.glb", HouseAsGlb({{"TEXCOORD_0", "TEXCOORD_1"},
                           {R"({"mesh":0)", R"({"mesh":0,"rotation":[0.6,0,0,0.8])"},
                           {R"("metallicFactor":0)", R"("baseColorTexture":{"index":0,"extensions":
                                {"KHR_texture_transform":{"texCoord":1,"scale":[2,1]}}})"}}));
  EXPECT_THAT(Load().prototype->parts[0].vertices[0].uv, ElementsAre(0.5, 0.75));
}

TEST_F(ModelTest, CompanionsCountTowardsItsSize) {
  Attach("my house.mtl");
  Attach("roof.png");
  files_["roof.png"].resize(128'000'000 - files_["house.OBJ"].size() -
                            files_["my house.mtl"].size());
  EXPECT_EQ(Error(), "");
  files_["my house.mtl"] += '\n';
  EXPECT_THAT(Error(), HasSubstr("over 128 MB"));
}

TEST_F(ModelTest, RefusesDamagedFilesByName) {
  house_ = Load().prototype->parts;
  const std::string whole = HouseAsGlb();
  std::vector<std::string> damaged = {
      HouseAsGlb(R"({"mesh":0)", R"({"mesh":0,"children":[0])"),
      HouseAsGlb(R"("count":)", R"("count":9999)"),
      HouseAsGlb(R"("POSITION":0)", R"("POSITION":77)"),
      HouseAsGlb(R"("byteOffset":0)", R"("byteOffset":18446744073709551615)"),
      HouseAsGlb(R"("scene":0)", R"("extensionsRequired":["KHR_mesh_of_the_future"])"),
      HouseAsGlb(R"("scene":0)",
                 R"("extras":)" + std::string(99999, '[') + std::string(99999, ']')),
      HouseAsGlb(R"("buffers":[{)", R"("buffers":[{"uri":"my%20house.mtl",)")};
  for (size_t size = 0; size < whole.size(); ++size) damaged.push_back(whole.substr(0, size));
  for (size_t i = 0; i < damaged.size(); ++i) {
    Use("a.glb", damaged[i]);
    ASSERT_THAT(Error(), HasSubstr("a.glb")) << i;
  }
  for (const char* text : {"", "v 0 0 0\nv 1 0 0\nv 0 1 1\nf 1 2 4\n", "v 0 0 0\nf -5 -6 -7\n",
                           "v 0 0 0\nv 1e39 0 0\nv 0 1 1\nf 1 2 3\n"}) {
    Use("a.obj", text);
    EXPECT_THAT(Error(), HasSubstr("a.obj")) << text;
  }
  std::string large = "v 0 0 0\nv 1 0 0\nv 0 1 1\n";
  for (int i = 0; i <= 200'000; ++i) large += "f 1 2 3\n";
  Use("a.obj", large);
  EXPECT_THAT(Error(), HasSubstr("200,000"));
}

}  // namespace
}  // namespace citygen
