#include "core/import/models/model_mesh.h"

#include <meshoptimizer.h>

#include <map>

#include "absl/strings/str_cat.h"
#include "citygen/v1/material.pb.h"
#include "core/base/status_macros.h"
#include "core/import/models/model_material.h"

namespace citygen {
namespace {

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
  std::map<int, std::vector<Vertex>> corners;
  for (const RawModel::Part& part : raw.parts) {
    for (const RawCorner& corner : part.corners) {
      corners[part.picture].push_back(ToVertex(corner, origin, unit));
      const double reach = unit * Distance(corner.position.xy(), origin.xy());
      prototype->radius = std::max(prototype->radius, static_cast<float>(reach));
    }
  }
  if (corners.size() - corners.count(-1) > kMostModelPictures) return TooManyPictures();
  Key content;
  for (const auto& [picture, vertices] : corners) {
    ASSIGN_OR_RETURN(auto material,
                     MakeModelMaterial(picture < 0 ? nullptr : &raw.pictures[picture]));
    prototype->parts.push_back(Weld(material->name(), vertices));
    content = content.WithBytes(material->name()).WithArray(vertices);
    model.materials.push_back(std::move(material));
  }
  // Prototypes of one name must be the same, in every revision.
  prototype->name = absl::StrCat("model_", model.name, "_", absl::Hex(content.value() >> 16));
  prototype->height = static_cast<float>(model.size.z);
  model.key = Key().WithBytes(prototype->name).With(model.min_scale).With(model.max_scale);
  model.prototype = prototype;
  return absl::OkStatus();
}

}  // namespace citygen
