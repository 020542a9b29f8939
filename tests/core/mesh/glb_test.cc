#include "core/mesh/glb.h"

#include <gtest/gtest.h>
#include <meshoptimizer.h>
#include <zstd.h>

#include <cstring>
#include <nlohmann/json.hpp>

#include "core/geometry/key.h"
#include "core/geometry/predicates.h"
#include "core/mesh/vertex_codec.h"

namespace citygen {
namespace {

// Reads either encoding as the specifications say, with no knowledge of our layout.
class Glb {
 public:
  explicit Glb(std::string bytes) {
    if (!bytes.starts_with("glTF")) {
      std::string plain(ZSTD_getFrameContentSize(bytes.data(), bytes.size()), '\0');
      ZSTD_decompress(plain.data(), plain.size(), bytes.data(), bytes.size());
      bytes = plain;
    }
    EXPECT_EQ(Get<uint32_t>(bytes, 8), bytes.size());
    const size_t json_size = Get<uint32_t>(bytes, 12);
    json = nlohmann::json::parse(bytes.substr(20, json_size));
    binary_ = bytes.substr(std::min(28 + json_size, bytes.size()));
  }

  // Element by element, `width` numbers each.
  std::vector<double> Read(int index, int width) const {
    const auto& accessor = json["accessors"][index];
    const auto& view = json["bufferViews"][accessor["bufferView"].get<int>()];
    const std::string bytes = View(view);
    const int type = accessor["componentType"];
    const int size = type <= 5121 ? 1 : type <= 5123 ? 2 : 4;
    const int stride = view.value("byteStride", size * width);
    const int offset = accessor.value("byteOffset", 0);
    const double unit = accessor.value("normalized", false) ? (type == 5120 ? 127 : 255) : 1;
    std::vector<double> values(accessor["count"].get<size_t>() * width);
    for (size_t i = 0; i < values.size(); ++i) {
      const size_t at = offset + i / width * stride + i % width * size;
      values[i] = type == 5120   ? Get<int8_t>(bytes, at) / unit
                  : type == 5121 ? Get<uint8_t>(bytes, at) / unit
                  : type == 5122 ? Get<int16_t>(bytes, at)
                  : type == 5123 ? Get<uint16_t>(bytes, at)
                  : type == 5125 ? Get<uint32_t>(bytes, at) / unit
                                 : Get<float>(bytes, at);
    }
    return values;
  }

  nlohmann::json json;

 private:
  template <typename T>
  static T Get(const std::string& bytes, size_t at) {
    T value{};
    EXPECT_EQ(bytes.copy(reinterpret_cast<char*>(&value), sizeof value, at), sizeof value);
    return value;
  }

  std::string View(const nlohmann::json& view) const {
    if (!view.contains("extensions")) return binary_.substr(view["byteOffset"], view["byteLength"]);
    const auto& packed = view["extensions"]["EXT_meshopt_compression"];
    const std::string source = binary_.substr(packed["byteOffset"], packed["byteLength"]);
    const auto* start = reinterpret_cast<const unsigned char*>(source.data());
    const std::string mode = packed["mode"];
    EXPECT_EQ(start[0], mode == "ATTRIBUTES" ? 0xa0 : mode == "TRIANGLES" ? 0xe1 : 0xd1);
    std::string bytes(view["byteLength"].get<size_t>(), '\0');
    const size_t count = packed["count"];
    const size_t stride = packed["byteStride"];
    using Decoder = int (*)(void*, size_t, size_t, const unsigned char*, size_t);
    Decoder decode = meshopt_decodeVertexBuffer;
    if (mode == "TRIANGLES") decode = meshopt_decodeIndexBuffer;
    if (mode == "INDICES") decode = meshopt_decodeIndexSequence;
    EXPECT_EQ(decode(bytes.data(), count, stride, start, source.size()), 0);
    if (packed.contains("filter")) meshopt_decodeFilterExp(bytes.data(), count, stride);
    return bytes;
  }

  std::string binary_;
};

MeshPart RandomPart(const char* material, uint32_t vertices, double reach, bool lines = false) {
  MeshPart part = {material, lines};
  for (uint32_t i = 0; i < vertices; ++i) {
    const auto draw = [&](int which, double most) {
      return static_cast<float>(Snap(Key(i).With(vertices).With(which).Uniform(-most, most)));
    };
    part.vertices.push_back({{draw(0, reach), draw(1, 50), draw(2, reach)},
                             {0.6F, 0, i % 2 == 0 ? 0.8F : -0.8F},
                             {draw(3, reach), draw(4, 3)},
                             {static_cast<uint8_t>(i), 7, 200, 255}});
    part.indices.push_back(i);
  }
  return part;
}

void ExpectPart(const Glb& glb, const nlohmann::json& node, int index, const MeshPart& part,
                double tolerance) {
  const auto& primitive = glb.json["meshes"][node["mesh"].get<int>()]["primitives"][index];
  EXPECT_EQ(glb.json["materials"][primitive["material"].get<int>()]["name"], part.material);
  EXPECT_EQ(primitive.value("mode", 4), part.lines ? 1 : 4);
  const auto expect = [&](const char* name, auto member, double scale, double within) {
    const auto width = static_cast<int>((part.vertices[0].*member).size());
    const std::vector<double> values = glb.Read(primitive["attributes"][name], width);
    ASSERT_EQ(values.size(), part.vertices.size() * width);
    for (size_t i = 0; i < values.size(); ++i) {
      ASSERT_NEAR(values[i] * scale, (part.vertices[i / width].*member)[i % width], within) << name;
    }
  };
  expect("POSITION", &Vertex::position, node.contains("scale") ? 1.0 / 64 : 1, tolerance);
  expect("COLOR_0", &Vertex::colour, 255, 1e-9);
  if (!part.lines) {
    expect("NORMAL", &Vertex::normal, 1, tolerance);
    expect("TEXCOORD_0", &Vertex::uv, 1, tolerance / 4);
  }
  // The codec may turn a triangle, but not reverse it.
  std::vector<double> indices = glb.Read(primitive["indices"], 1);
  for (auto first = indices.begin(); !part.lines && first < indices.end(); first += 3) {
    std::rotate(first, std::min_element(first, first + 3), first + 3);
  }
  EXPECT_EQ(indices, std::vector<double>(part.indices.begin(), part.indices.end()));
}

TEST(GlbTest, BothEncodingsHoldEveryPart) {
  Mesh mesh;
  mesh.parts = {RandomPart("road/street", 300, 200), RandomPart("detail/debug", 10, 200, true),
                RandomPart("far \"out\"", 33, 5000), RandomPart("roof", 3, 200)};
  for (int round = 0; round < 4; ++round) {
    if (round == 2) mesh.parts.push_back(RandomPart("ground", 65538, 200));
    // The indices of buildings are coded in another way.
    mesh.buildings.assign(round % 2, {7, 3, 0, 3});
    const Glb plain(EncodePlain(mesh));
    const Glb compact(EncodeCompact(mesh));
    EXPECT_FALSE(plain.json.contains("extensionsUsed"));
    for (int i = 0; i < mesh.parts.size(); ++i) {
      ExpectPart(plain, plain.json["nodes"][0], i, mesh.parts[i], 0);
      ExpectPart(compact, compact.json["nodes"][0], i, mesh.parts[i], 1.0 / 128);
    }
  }
}

TEST(GlbTest, FarTextureCoordinatesLosePrecisionAndNotRange) {
  Mesh mesh = {.parts = {RandomPart("road/street", 3, 10)}};
  mesh.parts[0].vertices[1].uv = {-1e6, 0.25};
  const Glb glb(EncodeCompact(mesh));
  const auto uvs = glb.Read(glb.json["meshes"][0]["primitives"][0]["attributes"]["TEXCOORD_0"], 2);
  EXPECT_EQ(uvs[2], -1e6);
  EXPECT_EQ(uvs[3], 0.25);
}

TEST(GlbTest, NeighboursRoundSharedPointsAlike) {
  const Mesh near = {.parts = {RandomPart("ground", 3000, 200)}};
  const auto positions = [](const Mesh& mesh) {
    const Glb glb(EncodeCompact(mesh));
    return glb.Read(glb.json["meshes"][0]["primitives"][0]["attributes"]["POSITION"], 3);
  };
  for (const float shift : {255.0F, -777.0F}) {
    Mesh far = near;
    for (Vertex& vertex : far.parts[0].vertices) {
      for (float& value : vertex.position) value += shift;
    }
    std::vector<double> shifted = positions(far);
    for (double& value : shifted) value -= 64 * shift;
    EXPECT_EQ(shifted, positions(near));
  }
}

std::shared_ptr<const Prototype> Tree() {
  return std::make_shared<Prototype>(Prototype{"tree", {RandomPart("detail", 30, 3)}});
}

TEST(GlbTest, InstancesAreNodesWhenPlainAndAttributesWhenCompact) {
  const Mesh mesh = {
      .instance_sets = {{Tree(), {}},
                        {Tree(), {{{1, 2, 3}, 0, 1}, {{4, 5, 6}, 1, 2, {255, 0, 51, 255}}}}}};
  const Glb plain(EncodePlain(mesh));
  EXPECT_FALSE(plain.json.contains("meshes"));
  ASSERT_EQ(plain.json["nodes"].size(), 3);
  EXPECT_EQ(plain.json["scenes"][0]["nodes"].dump(), "[2]");
  EXPECT_EQ(plain.json["nodes"][2].dump(),
            R"({"children":[0,1],"extras":{"prototype":"prototype/tree"}})");
  EXPECT_FALSE(plain.json["nodes"][0].contains("extras"));
  EXPECT_EQ(plain.json["nodes"][1]["extras"]["tint"].dump(), "[1,0,0.2,1]");
  EXPECT_EQ(plain.json["nodes"][1]["translation"].dump(), "[4,5,6]");
  EXPECT_NEAR(plain.json["nodes"][1]["rotation"][1].get<double>(), std::sin(0.5), 1e-6);

  const Glb compact(EncodeCompact(mesh));
  EXPECT_FALSE(compact.json.contains("meshes"));
  ASSERT_EQ(compact.json["nodes"].size(), 1);
  const auto& node = compact.json["nodes"][0];
  EXPECT_EQ(node["extras"]["prototype"], "prototype/tree");
  const auto& placed = node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"];
  EXPECT_EQ(compact.Read(placed["TRANSLATION"], 3), (std::vector<double>{1, 2, 3, 4, 5, 6}));
  EXPECT_EQ(compact.Read(placed["SCALE"], 3), (std::vector<double>{1, 1, 1, 2, 2, 2}));
  EXPECT_EQ(compact.Read(placed["_COLOR_0"], 4), (std::vector<double>{1, 1, 1, 1, 1, 0, 0.2, 1}));
}

TEST(GlbTest, ACompactInstanceTakesAtMost48BytesAndAWhiteOneHasNoColour) {
  Mesh mesh = {.instance_sets = {{Tree(), {{{1, 2, 3}, 0, 1}}}}};
  EXPECT_EQ(Glb(EncodeCompact(mesh)).json.dump().find("_COLOR_0"), std::string::npos);
  for (int i = 1; i < 1000; ++i) {
    const auto draw = [&](int which) {
      return static_cast<float>(Key(i).With(which).Uniform(0, 255));
    };
    mesh.instance_sets[0].instances.push_back({{draw(0), draw(1), draw(2)},
                                               draw(3),
                                               draw(4),
                                               {static_cast<uint8_t>(draw(5)), 0, 0, 255}});
  }
  EXPECT_LE(Glb(EncodeCompact(mesh)).json["buffers"][0]["byteLength"], 48 * 1000);
}

TEST(GlbTest, APrototypeIsOneMeshInMetresAndAnEmptyScene) {
  for (const auto encode : {EncodePlainPrototype, EncodeCompactPrototype}) {
    const Glb glb(encode(*Tree()));
    EXPECT_EQ(glb.json["scenes"].dump(), "[{}]");
    ASSERT_EQ(glb.json["meshes"].size(), 1);
    ExpectPart(glb, {{"mesh", 0}}, 0, Tree()->parts[0], 1.0 / 128);
  }
}

TEST(VertexCodecTest, MeshoptimizerReadsBackWhatItWritesWithinItsBound) {
  for (size_t seed = 0; seed < 900; ++seed) {
    const size_t stride = 4 + seed % 3 * 4;
    const size_t count = 1 + seed / 3 * (seed % 7 == 0 ? 5 : 1);
    // Each column takes steps of its own size, now and then a leap; every tenth case is noise.
    std::vector<uint8_t> bytes(count * stride);
    for (size_t i = 0; i < bytes.size(); ++i) {
      const Key key = Key(seed).With(i);
      const bool leap = seed % 10 == 0 || key.With("leap").Chance(seed % 4 * 0.1);
      const int reach = leap ? 128 : (1 << Key(seed).With(i % stride).Below(6)) / 2;
      bytes[i] = (i < stride ? seed : bytes[i - stride]) + key.Below(2 * reach + 1) - reach;
    }
    const size_t bound = AttributesBound(bytes.size());
    std::vector<uint8_t> coded(bound + 64, 0xee);
    const size_t size = EncodeAttributes(std::as_bytes(std::span(bytes)), stride, coded.data());
    ASSERT_EQ(std::count(coded.begin() + bound, coded.end(), 0xee), 64) << seed;
    std::vector<uint8_t> read(bytes.size());
    ASSERT_EQ(meshopt_decodeVertexBuffer(read.data(), count, stride, coded.data(), size), 0)
        << seed;
    ASSERT_EQ(read, bytes) << seed;
  }
}

TEST(GlbTest, BytesDoNotDependOnWhatWasEncodedBefore) {
  const Mesh small = {.parts = {RandomPart("roof", 30, 200)}};
  const std::string first = EncodeCompact(small);
  EncodeCompact({.parts = {RandomPart("ground", 9000, 900)}});
  EXPECT_FALSE(Glb(EncodeCompact({})).json.contains("buffers"));
  EXPECT_EQ(EncodeCompact(small), first);
}

}  // namespace
}  // namespace citygen
