// Assembles one GLB. It knows the container and the core of glTF; callers write the rest as JSON.

#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/append.h"
#include "core/mesh/mesh.h"

namespace citygen {

template <typename Range>
std::string_view BytesOf(const Range& range) {
  const auto bytes = std::as_bytes(std::span(range));
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

namespace gltf {

// What an accessor holds, as members of its JSON.
inline constexpr std::string_view kFloat = R"("componentType":5126,"type":"SCALAR")";
inline constexpr std::string_view kFloat2 = R"("componentType":5126,"type":"VEC2")";
inline constexpr std::string_view kFloat3 = R"("componentType":5126,"type":"VEC3")";
inline constexpr std::string_view kFloat4 = R"("componentType":5126,"type":"VEC4")";
inline constexpr std::string_view kColour =
    R"("componentType":5121,"normalized":true,"type":"VEC4")";
inline constexpr std::string_view kIndex16 = R"("componentType":5123,"type":"SCALAR")";
inline constexpr std::string_view kIndex32 = R"("componentType":5125,"type":"SCALAR")";

// A view's use, as a member of its JSON.
inline constexpr std::string_view kVertexTarget = R"(,"target":34962)";
inline constexpr std::string_view kIndexTarget = R"(,"target":34963)";

// The largest 16-bit index is reserved, to restart a strip.
inline constexpr size_t kMostVerticesFor16Bits = 65535;

// The accessors of one primitive. Lines have no normals and no texture coordinates.
struct Accessors {
  int position = -1;
  int normal = -1;
  int uv = -1;
  int colour = -1;
  int indices = -1;
};

// The members of a material's JSON, each starting with a comma, but for its opacity.
std::string VisibilityMembers(const Visibility& visibility);

// The instance's yaw as a quaternion.
std::array<float, 4> Rotation(const Instance& instance);

// The members, starting with a comma, of the node that places a prototype from another file.
std::string PrototypeReference(const Prototype& prototype);

class Builder {
 public:
  // Holds bytes for as long as the builder lives.
  std::string_view Keep(std::string bytes) { return kept_.emplace_back(std::move(bytes)); }

  // Returns their offset in the binary chunk, a multiple of 8. They are not copied, and must stay
  // until the pieces have been written.
  size_t AddBytes(std::string_view bytes);

  // As AddBytes. `members` is further JSON, starting with a comma.
  int AddView(std::string_view bytes, std::string_view members = {});

  int AddAccessor(int view, size_t offset, size_t count, std::string_view type,
                  const Extent* extent = nullptr);

  // Stores a part with no extension. Its vertices and indices are not copied. With `float_colours`
  // its colours are written again as floats, or left out if they are all white.
  Accessors AddPlain(const MeshPart& part, bool float_colours = false);

  // A primitive's JSON, left open for further members. `attributes` starts with a comma.
  std::string OpenPrimitive(const MeshPart& part, const Accessors& accessors,
                            std::string_view attributes = {});

  // Both add to `placed` the nodes that draw `mesh` at each instance: one node for each, or one for
  // all with EXT_mesh_gpu_instancing. A `mesh` of -1 is left out, for the reader to supply.
  void AddInstanceNodes(int mesh, std::span<const Instance> instances, JsonList& placed);
  void AddInstancedNode(int mesh, std::span<const Instance> instances, JsonList& placed,
                        std::string_view members = {});

  // `name` must be a literal.
  void UseExtension(std::string_view name, bool required);

  // Those that primitives have named, in the order of their indices.
  const std::vector<std::string>& material_names() const { return material_names_; }
  const Visibility& visibility(size_t material) const { return visibilities_[material]; }

  // The whole file, in pieces that live as long as the builder. Materials are left untextured
  // unless `materials` was filled. `members` is further JSON for the root, starting with a comma.
  std::vector<std::string_view> Finish(std::string_view members = {});

  JsonList views;
  JsonList meshes;
  JsonList nodes;
  JsonList roots;
  JsonList materials;
  // Bytes of the second buffer, which EXT_meshopt_compression decodes into.
  size_t decoded_size = 0;

 private:
  JsonList accessors_;
  std::vector<std::string> material_names_;
  std::vector<Visibility> visibilities_;
  std::vector<std::pair<std::string_view, bool>> extensions_;
  std::deque<std::string> kept_;
  std::vector<std::string_view> pieces_;
  size_t size_ = 0;
};

// Replaces the content of `file`, whose memory is reused.
void Join(std::span<const std::string_view> pieces, std::string& file);

}  // namespace gltf
}  // namespace citygen
