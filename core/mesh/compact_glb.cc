// All the parts of a chunk share one compressed view per attribute: a chunk is small, and a view
// costs more in JSON and in the codec's tail than a few dozen vertices do.

#include <meshoptimizer.h>
#include <zstd.h>

#include <bit>
#include <cstring>
#include <memory>
#include <optional>

#include "core/geometry/predicates.h"
#include "core/mesh/glb.h"
#include "core/mesh/gltf_builder.h"
#include "core/mesh/vertex_codec.h"

namespace citygen {
namespace {

// Origins are whole metres, so every chunk's lattice is the same one.
constexpr float kStepsPerMetre = 64;
// A prototype meets nothing, and has finer parts than a street does.
constexpr float kPrototypeStepsPerMetre = 512;
// Texture coordinates are kept to 1/256 of a tile, a few centimetres. A prototype's may point into
// a palette.
constexpr int kUvExponent = -8;
constexpr int kPrototypeUvExponent = -12;
// Level 5 takes nearly twice the time, and gives 3% fewer bytes.
constexpr int kZstdLevel = 3;
constexpr int kZstdLeastMatch = 4;

constexpr std::string_view kShort3 = R"("componentType":5122,"type":"VEC3")";
constexpr std::string_view kByteNormal = R"("componentType":5120,"normalized":true,"type":"VEC3")";

float Whole(float value) { return static_cast<float>(RoundToWhole(value)); }

using Four [[gnu::vector_size(16)]] = float;
using Wholes [[gnu::vector_size(16)]] = int32_t;

// The same as integers, for magnitudes up to 2^22.
Wholes SmallWholes(Four values) {
  constexpr float kShift = 0x1.8p23F;
  return std::bit_cast<Wholes>(values + kShift) - std::bit_cast<int32_t>(kShift);
}

// The four floats of a vertex from a member on.
Four FourAt(const Vertex& vertex, size_t offset) {
  Four four;
  std::memcpy(&four, reinterpret_cast<const char*>(&vertex) + offset, sizeof four);
  return four;
}

// Cuts the first three to the size of `Element`, and leaves the fourth 0.
template <typename Element>
std::array<Element, 4> Narrowed(Wholes values) {
  using Narrow [[gnu::vector_size(4 * sizeof(Element))]] = Element;
  return std::bit_cast<std::array<Element, 4>>(
      __builtin_convertvector(values & Wholes{-1, -1, -1, 0}, Narrow));
}

// Returns where the new elements start.
template <typename T>
T* Extend(std::vector<T>& elements, size_t count) {
  elements.resize(elements.size() + count);
  return &elements[elements.size() - count];
}

// The nearest multiple of 2^exponent, in the form that meshopt's exponential filter decodes: a
// 24-bit integer under its exponent. One too large for that loses precision, not range.
uint32_t Exponential(float value, int exponent) {
  float steps = value * static_cast<float>(1 << -exponent);
  for (; std::abs(steps) > 0x1p22F && exponent < 100; ++exponent) steps /= 2;
  return (SmallWholes(Four{steps})[0] & 0xffffff) | static_cast<uint32_t>(exponent) << 24;
}

// Writes that form of each vertex's texture coordinates.
void GatherUvs(std::span<const Vertex> vertices, int exponent, std::array<uint32_t, 2>* uvs) {
  const auto steps_per_tile = static_cast<float>(1 << -exponent);
  Wholes too_large = {};
  for (size_t i = 0; i < vertices.size(); ++i) {
    const Four steps = Four{vertices[i].uv[0], vertices[i].uv[1]} * steps_per_tile;
    too_large |= steps * steps > 0x1p44F;
    const Wholes coded = (SmallWholes(steps) & 0xffffff) | exponent * (1 << 24);
    std::memcpy(&uvs[i], &coded, sizeof uvs[i]);
  }
  if ((too_large[0] | too_large[1]) == 0) return;
  for (const Vertex& vertex : vertices)
    *uvs++ = {Exponential(vertex.uv[0], exponent), Exponential(vertex.uv[1], exponent)};
}

// Memory that a thread keeps from chunk to chunk.
struct Workspace {
  std::vector<std::array<int16_t, 4>> short_positions;
  std::vector<std::array<float, 3>> float_positions;
  std::vector<std::array<int8_t, 4>> normals;
  std::vector<std::array<uint32_t, 2>> uvs;
  std::vector<Colour> colours;
  std::vector<uint32_t> triangles;
  std::vector<uint32_t> lines;
  std::vector<unsigned char> coded;
  std::string file;
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> zstd{ZSTD_createCCtx(), ZSTD_freeCCtx};

  Workspace() {
    ZSTD_CCtx_setParameter(zstd.get(), ZSTD_c_compressionLevel, kZstdLevel);
    ZSTD_CCtx_setParameter(zstd.get(), ZSTD_c_minMatch, kZstdLeastMatch);
  }
  void Clear() {
    short_positions.clear();
    float_positions.clear();
    normals.clear();
    uvs.clear();
    colours.clear();
    triangles.clear();
    lines.clear();
  }
  unsigned char* Room(size_t size) {
    if (coded.size() < size) coded.resize(size);
    return coded.data();
  }
  std::string Coded(size_t size) const {
    return {reinterpret_cast<const char*>(coded.data()), size};
  }
};

// Where a part lies in the workspace's arrays.
struct Placement {
  const MeshPart* part;
  bool shorts;
  size_t first_position;
  size_t first_vertex;
  size_t first_index;
  std::optional<size_t> first_colour;  // Absent if it is all white.
  Extent extent;
};

class Encoder {
 public:
  explicit Encoder(Workspace& work) : work_(work) { work_.Clear(); }

  // A prototype's positions are stored in metres, and others in steps of the lattice.
  void Gather(const MeshPart& part, bool prototype) {
    const float steps = prototype ? kPrototypeStepsPerMetre : kStepsPerMetre;
    const int uv_exponent = prototype ? kPrototypeUvExponent : kUvExponent;
    const size_t count = part.vertices.size();
    std::vector<uint32_t>& indices = part.lines ? work_.lines : work_.triangles;
    Placement at = {&part, false, 0, work_.normals.size(), indices.size()};
    indices.insert(indices.end(), part.indices.begin(), part.indices.end());
    wide_ = wide_ || count > gltf::kMostVerticesFor16Bits;

    GatherPositions(steps, prototype ? 1 / steps : 1, at);
    auto* normal = Extend(work_.normals, count);
    GatherUvs(part.vertices, uv_exponent, Extend(work_.uvs, count));
    Colour* colour = Extend(work_.colours, count);
    uint32_t common = UINT32_MAX;
    for (const Vertex& vertex : part.vertices) {
      *normal++ = Narrowed<int8_t>(SmallWholes(FourAt(vertex, offsetof(Vertex, normal)) * 127));
      common &= std::bit_cast<uint32_t>(*colour++ = vertex.colour);
    }
    if (std::bit_cast<Colour>(common) == kWhite) {
      work_.colours.resize(work_.colours.size() - count);
    } else {
      at.first_colour = work_.colours.size() - count;
    }
    placements_.push_back(at);
  }

  // Triangles that repeat one short pattern, as walls do, are coded far sooner `as_sequence`, and
  // zstd leaves no more of them.
  void AddViews(bool as_sequence) {
    short_view_ = AddAttribute(work_.short_positions);
    float_view_ = AddAttribute(work_.float_positions);
    normal_view_ = AddAttribute(work_.normals);
    uv_view_ = AddAttribute(work_.uvs, R"(,"filter":"EXPONENTIAL")");
    colour_view_ = AddAttribute(work_.colours);
    triangle_view_ = AddIndices(work_.triangles, as_sequence);
    line_view_ = AddIndices(work_.lines, true);
  }

  // Of the next `parts` that were gathered.
  int AddMesh(size_t parts, std::string_view name) {
    JsonList primitives;
    for (const Placement& at : std::span(placements_).subspan(next_, parts)) {
      const size_t count = at.part->vertices.size();
      gltf::Accessors made;
      made.position = glb.AddAccessor(at.shorts ? short_view_ : float_view_,
                                      at.first_position * (at.shorts ? 8 : 12), count,
                                      at.shorts ? kShort3 : gltf::kFloat3, &at.extent);
      if (!at.part->lines) {
        made.normal = glb.AddAccessor(normal_view_, at.first_vertex * 4, count, kByteNormal);
        made.uv = glb.AddAccessor(uv_view_, at.first_vertex * 8, count, gltf::kFloat2);
      }
      if (at.first_colour) {
        made.colour = glb.AddAccessor(colour_view_, *at.first_colour * 4, count, gltf::kColour);
      }
      made.indices = glb.AddAccessor(at.part->lines ? line_view_ : triangle_view_,
                                     at.first_index * index_size(), at.part->indices.size(),
                                     wide_ ? gltf::kIndex32 : gltf::kIndex16);
      primitives.Add(glb.OpenPrimitive(*at.part, made), "}");
    }
    next_ += parts;
    return glb.meshes.Add(R"({"name":)", JsonString{name}, primitives.Member("primitives"), "}");
  }

  std::string Finish() {
    const std::vector<std::string_view> pieces = glb.Finish();
    gltf::Join(pieces, work_.file);
    const size_t size = work_.file.size();
    const size_t room = ZSTD_compressBound(size) + ZSTD_compressBound(0);
    ZSTD_outBuffer out = {work_.Room(room), room, 0};
    ZSTD_CCtx_setPledgedSrcSize(work_.zstd.get(), size);
    // The header and JSON get a block, and so a code, of their own. With room for all, neither call
    // stops short.
    ZSTD_inBuffer in = {work_.file.data(), pieces[0].size() + pieces[1].size(), 0};
    ZSTD_compressStream2(work_.zstd.get(), &out, &in, ZSTD_e_flush);
    in.size = size;
    ZSTD_compressStream2(work_.zstd.get(), &out, &in, ZSTD_e_end);
    return work_.Coded(out.pos);
  }

  gltf::Builder glb;

 private:
  void GatherPositions(float steps, float unit, Placement& at) {
    const std::vector<Vertex>& vertices = at.part->vertices;
    const auto rounded = [&](const std::array<float, 3>& p) {
      return std::array{Whole(p[0] * steps) * unit, Whole(p[1] * steps) * unit,
                        Whole(p[2] * steps) * unit};
    };
    at.extent.Add(*at.part);
    at.extent = {rounded(at.extent.min), rounded(at.extent.max)};
    at.shorts = unit == 1 && std::ranges::min(at.extent.min) >= INT16_MIN &&
                std::ranges::max(at.extent.max) <= INT16_MAX;
    at.first_position = at.shorts ? work_.short_positions.size() : work_.float_positions.size();
    if (!at.shorts) {
      for (const Vertex& vertex : vertices)
        work_.float_positions.push_back(rounded(vertex.position));
      return;
    }
    auto* position = Extend(work_.short_positions, vertices.size());
    for (const Vertex& vertex : vertices)
      *position++ = Narrowed<int16_t>(SmallWholes(FourAt(vertex, 0) * steps));
  }

  size_t index_size() const { return wide_ ? 4 : 2; }

  template <typename Element>
  int AddAttribute(const std::vector<Element>& elements, std::string_view filter = {}) {
    if (elements.empty()) return -1;
    const auto bytes = std::as_bytes(std::span(elements));
    const size_t size =
        EncodeAttributes(bytes, sizeof(Element), work_.Room(AttributesBound(bytes.size())));
    return AddCodedView(size, elements.size(), sizeof(Element),
                        Text(R"(,"byteStride":)", sizeof(Element)),
                        Text(R"("ATTRIBUTES")", filter));
  }

  int AddIndices(const std::vector<uint32_t>& indices, bool as_sequence) {
    if (indices.empty()) return -1;
    const auto bound =
        as_sequence ? meshopt_encodeIndexSequenceBound : meshopt_encodeIndexBufferBound;
    const size_t room = bound(indices.size(), work_.normals.size());
    const size_t size =
        as_sequence
            ? meshopt_encodeIndexSequence(work_.Room(room), room, indices.data(), indices.size())
            : meshopt_encodeIndexBuffer(work_.Room(room), room, indices.data(), indices.size());
    return AddCodedView(size, indices.size(), index_size(), "",
                        as_sequence ? R"("INDICES")" : R"("TRIANGLES")");
  }

  int AddCodedView(size_t coded_size, size_t count, size_t stride, std::string_view members,
                   std::string_view mode) {
    glb.UseExtension("KHR_mesh_quantization", true);
    glb.UseExtension("EXT_meshopt_compression", true);
    const size_t offset = glb.decoded_size;
    glb.decoded_size += (count * stride + 3) / 4 * 4;
    return glb.views.Add(
        R"({"buffer":1,"byteOffset":)", offset, R"(,"byteLength":)", count * stride, members,
        R"(,"extensions":{"EXT_meshopt_compression":{"buffer":0,"byteOffset":)",
        glb.AddBytes(glb.Keep(work_.Coded(coded_size))), R"(,"byteLength":)", coded_size,
        R"(,"byteStride":)", stride, R"(,"count":)", count, R"(,"mode":)", mode, "}}}");
  }

  Workspace& work_;
  std::vector<Placement> placements_;
  size_t next_ = 0;
  bool wide_ = false;
  int short_view_ = -1;
  int float_view_ = -1;
  int normal_view_ = -1;
  int uv_view_ = -1;
  int colour_view_ = -1;
  int triangle_view_ = -1;
  int line_view_ = -1;
};

Workspace& ThreadWorkspace() {
  // The version that the extension prescribes; the library's default varies with its own.
  [[maybe_unused]] static const bool kVersionSet = [] {
    meshopt_encodeIndexVersion(1);
    return true;
  }();
  thread_local Workspace work;
  return work;
}

}  // namespace

std::string EncodeCompact(const Mesh& mesh) {
  Encoder encoder(ThreadWorkspace());
  for (const MeshPart& part : mesh.parts) encoder.Gather(part, false);
  encoder.AddViews(!mesh.buildings.empty());

  gltf::Builder& glb = encoder.glb;
  if (!mesh.parts.empty()) {
    constexpr float kStep = 1 / kStepsPerMetre;
    glb.roots.Add(glb.nodes.Add(R"({"mesh":)", encoder.AddMesh(mesh.parts.size(), "chunk"),
                                R"(,"scale":)", std::array{kStep, kStep, kStep}, "}"));
  }
  for (const auto& [prototype, instances] : mesh.instance_sets) {
    if (instances.empty()) continue;
    glb.AddInstancedNode(-1, instances, glb.roots, gltf::PrototypeReference(*prototype));
  }
  return encoder.Finish();
}

std::string EncodeCompactPrototype(const Prototype& prototype) {
  Encoder encoder(ThreadWorkspace());
  for (const MeshPart& part : prototype.parts) encoder.Gather(part, true);
  encoder.AddViews(false);
  encoder.AddMesh(prototype.parts.size(), prototype.name);
  return encoder.Finish();
}

}  // namespace citygen
