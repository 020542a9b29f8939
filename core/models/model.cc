#include "core/models/model.h"

#include <algorithm>
#include <set>

#include "citygen/v1/material.pb.h"

namespace citygen {

size_t MemoryUsed(const Model& model) {
  size_t bytes = BytesHeld(model.prototype->parts);
  for (const auto& material : model.materials) bytes += material->ByteSizeLong();
  return bytes;
}

std::shared_ptr<const v1::Material> FindModelMaterial(std::span<const ModelPtr> models,
                                                      std::string_view name) {
  for (const ModelPtr& model : models) {
    for (const auto& material : model->materials) {
      if (material->name() == name) return material;
    }
  }
  return nullptr;
}

std::vector<std::string> ModelMaterialNames(std::span<const ModelPtr> models) {
  std::set<std::string> names;
  for (const ModelPtr& model : models) {
    for (const auto& material : model->materials) names.insert(material->name());
  }
  return {names.begin(), names.end()};
}

}  // namespace citygen
