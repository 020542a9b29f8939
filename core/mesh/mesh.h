// The geometry of one chunk, before it is encoded.

#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/vec.h"

namespace citygen {

// Linear red, green, blue and alpha.
using Colour = std::array<uint8_t, 4>;
inline constexpr Colour kWhite = {255, 255, 255, 255};

// In glTF's axes, relative to the mesh's origin, and laid out as a plain GLB holds it.
struct Vertex {
  std::array<float, 3> position;
  std::array<float, 3> normal;  // A unit vector.
  std::array<float, 2> uv;
  Colour colour;
};

// What can be seen through a material, and from where; as in glTF.
struct Visibility {
  enum class Alpha : uint8_t { kOpaque, kMask, kBlend };

  Alpha alpha = Alpha::kOpaque;
  bool double_sided = false;
  uint8_t cutoff = 128;   // Of 255, under kMask.
  uint8_t opacity = 255;  // Multiplies the picture's alpha.

  friend auto operator<=>(const Visibility&, const Visibility&) = default;
};

// The triangles, or lines, of one material. Never empty.
struct MeshPart {
  std::string material;
  bool lines = false;
  std::vector<Vertex> vertices;
  std::vector<uint32_t> indices;
  Visibility visibility = {};  // The same in all parts of that material.
};

size_t BytesHeld(std::span<const MeshPart> parts);

// The least and greatest coordinates of positions.
struct Extent {
  std::array<float, 3> min = {1e30F, 1e30F, 1e30F};
  std::array<float, 3> max = {-1e30F, -1e30F, -1e30F};

  void Add(const std::array<float, 3>& p) {
    for (int i = 0; i < 3; ++i) {
      min[i] = std::min(min[i], p[i]);
      max[i] = std::max(max[i], p[i]);
    }
  }
  void Add(const MeshPart& part);
};

struct Instance {
  std::array<float, 3> position;  // As in Vertex.
  float yaw;                      // Radians anticlockwise, seen from above.
  float scale;
  Colour tint = kWhite;  // Multiplies the prototype's own colours.
};

// Where the user of an immutable value keeps what it derives from that. A copy starts empty.
class MadeOnce {
 public:
  MadeOnce() = default;
  MadeOnce(const MadeOnce&) noexcept {}
  MadeOnce& operator=(const MadeOnce&) = delete;

  // What the first call made. Every call must ask for the same type.
  template <typename T, typename From>
  std::shared_ptr<const T> Get(const From& from) {
    std::call_once(once_, [&] { value_ = std::make_shared<const T>(from); });
    return std::static_pointer_cast<const T>(value_);
  }

 private:
  std::once_flag once_;
  std::shared_ptr<const void> value_;
};

// A shape that is placed many times. Prototypes of one name are the same.
struct Prototype {
  std::string name;
  std::vector<MeshPart> parts;
  float radius = 0;  // Of a cylinder that stands on its origin and holds it.
  float height = 0;
  mutable MadeOnce made = {};

  std::string chunk_id() const { return "prototype/" + name; }
};

struct InstanceSet {
  std::shared_ptr<const Prototype> prototype;
  std::vector<Instance> instances;
};

// The indices of a part that belong to one building.
struct BuildingRange {
  uint64_t building;
  uint32_t part;
  uint32_t first_index;
  uint32_t index_count;
  uint32_t reserved = 0;  // Leaves no padding.
};

struct Mesh {
  Vec3 origin;  // In the plan; whole metres.
  std::vector<MeshPart> parts;
  std::vector<InstanceSet> instance_sets;
  // For exports that keep buildings apart. A building's ranges are next to each other.
  std::vector<BuildingRange> buildings;
};

}  // namespace citygen
