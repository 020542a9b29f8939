// Makes the terrain that a document describes, from noise or from its files.

#pragma once

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/terrain/terrain.h"

namespace citygen {
namespace v1 {
class Terrain;
}

absl::StatusOr<std::shared_ptr<const Terrain>> LoadTerrain(const v1::Terrain& spec, uint64_t seed,
                                                           const AssetSource& assets);

}  // namespace citygen
