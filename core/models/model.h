// A user's 3D model, read and made ready to place.

#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/geometry/key.h"
#include "core/mesh/mesh.h"

namespace citygen {
namespace v1 {
class Material;
}

struct Model {
  enum class Role { kBuilding, kTree, kLamp };

  std::string name;
  Role role = Role::kBuilding;
  // In metres, standing on its origin, with its front to the south. The origin is the middle of a
  // building's bounds, and the foot of a tree or lamp.
  std::shared_ptr<const Prototype> prototype;
  Vec3 size;  // Along its front, from front to back, and up.
  double min_scale = 1;
  double max_scale = 1;
  // Those that its parts name. Each is named after its content, so models of one kit share them.
  std::vector<std::shared_ptr<const v1::Material>> materials;
  // What was guessed or left out, a sentence each.
  std::vector<std::string> notes;
  Key key;  // Covers all that shapes geometry.
};

using ModelPtr = std::shared_ptr<const Model>;

// An estimate in bytes, with its pictures.
size_t MemoryUsed(const Model& model);

// Null if no model has it.
std::shared_ptr<const v1::Material> FindModelMaterial(std::span<const ModelPtr> models,
                                                      std::string_view name);

// Each once.
std::vector<std::string> ModelMaterialNames(std::span<const ModelPtr> models);

}  // namespace citygen
