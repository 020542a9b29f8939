// A user's own facade tile as a material.

#pragma once

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/materials/png.h"

namespace citygen {
namespace v1 {
class FacadeTile;
class Material;
}  // namespace v1

namespace material {

// Halved until its PNG has at most `bytes`.
Picture Fitted(Picture picture, size_t bytes);

// The pictures are decoded and written again, so clients get only PNGs that we made, at a size that
// fits a message. A tile with relief but no normals gets the normals of its relief.
absl::StatusOr<v1::Material> ReadFacadeTile(const v1::FacadeTile& tile, const AssetSource& assets);

}  // namespace material
}  // namespace citygen
