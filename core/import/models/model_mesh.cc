#include "core/import/models/model_mesh.h"

#include <meshoptimizer.h>

#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "citygen/v1/material.pb.h"
#include "core/base/status_macros.h"
#include "core/import/models/model_material.h"

namespace citygen {
namespace {

constexpr size_t kMostModelMaterials = 64;

Vertex ToVertex(const RawCorner& corner, Vec3 origin, double unit) {
  const auto axes = [](Vec3 v) {
    return std::array{static_cast<float>(v.x), static_cast<float>(v.z), static_cast<float>(-v.y)};
  };
  const auto level = [](double share) {
    return static_cast<uint8_t>(std::lround(255 * std::clamp(share, 0.0, 1.0)));
  };
  return {axes((corner.position - origin) * unit),
          axes(corner.normal),
          {static_cast<float>(corner.uv.x), static_cast<float>(corner.uv.y)},
          {level(corner.colour.x), level(corner.colour.y), level(corner.colour.z), 255}};
}

MeshPart Weld(const std::string& material, const std::vector<Vertex>& corners) {
  MeshPart part = {material};
  part.indices.resize(corners.size());
  part.vertices.resize(meshopt_generateVertexRemap(part.indices.data(), nullptr, corners.size(),
                                                   corners.data(), corners.size(), sizeof(Vertex)));
  for (size_t i = 0; i < corners.size(); ++i) part.vertices[part.indices[i]] = corners[i];
  return part;
}

}  // namespace

absl::Status MakePrototype(const RawModel& raw, Vec3 origin, double unit, Model& model) {
  const auto prototype = std::make_shared<Prototype>();
  struct Group {
    const RawModel::Part* look;
    std::vector<Vertex> corners;
  };
  std::map<std::tuple<int, int, Visibility>, Group> groups;
  std::set<int> pictures = {-1};
  for (const RawModel::Part& part : raw.parts) {
    if (part.corners.empty()) continue;
    Group& group = groups[{part.picture, part.mask, part.visibility}];
    group.look = &part;
    pictures.insert(part.picture);
    for (const RawCorner& corner : part.corners) {
      group.corners.push_back(ToVertex(corner, origin, unit));
      const double reach = unit * Distance(corner.position.xy(), origin.xy());
      prototype->radius = std::max(prototype->radius, static_cast<float>(reach));
    }
  }
  if (pictures.size() - 1 > kMostModelPictures) return TooManyPictures();
  if (groups.size() > kMostModelMaterials) {
    return absl::InvalidArgumentError(
        "it has over 64 materials that differ in their pictures, alpha or sides; merge some");
  }
  Key content;
  for (const auto& [key, group] : groups) {
    ASSIGN_OR_RETURN(ModelMaterial made, MakeModelMaterial(raw, *group.look, group.corners));
    prototype->parts.push_back(Weld(made.material->name(), group.corners));
    prototype->parts.back().visibility = made.visibility;
    content = content.WithBytes(made.material->name()).WithArray(group.corners);
    model.materials.push_back(std::move(made.material));
  }
  // Prototypes of one name must be the same, in every revision.
  prototype->name = absl::StrCat("model_", model.name, "_", absl::Hex(content.value() >> 16));
  prototype->height = static_cast<float>(model.size.z);
  model.key = Key().WithBytes(prototype->name).With(model.min_scale).With(model.max_scale);
  model.prototype = prototype;
  return absl::OkStatus();
}

}  // namespace citygen
