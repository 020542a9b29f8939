#pragma once

#include <memory>
#include <span>

#include "core/import/models/raw_model.h"

namespace citygen {
namespace v1 {
class Material;
}

// The material of a model's parts that show `picture`; with null, of those that their vertices
// alone colour. The picture is decoded and written again, at a size that fits a message.
absl::StatusOr<std::shared_ptr<const v1::Material>> MakeModelMaterial(
    const RawModel::Picture* picture);

struct ModelMaterial {
  std::shared_ptr<const v1::Material> material;
  Visibility visibility;
};

// The same for parts that are like `look`, with its alpha. `corners` are those of all of them.
absl::StatusOr<ModelMaterial> MakeModelMaterial(const RawModel& model, const RawModel::Part& look,
                                                std::span<const Vertex> corners);

}  // namespace citygen
