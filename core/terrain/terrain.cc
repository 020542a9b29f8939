#include "core/terrain/terrain.h"

#include "citygen/v1/terrain.pb.h"
#include "core/terrain/hills.h"

namespace citygen {

absl::StatusOr<std::shared_ptr<const Terrain>> LoadTerrain(const v1::Terrain& spec, uint64_t seed,
                                                           const AssetSource&) {
  if (spec.has_water() || (!spec.has_hills() && spec.source_case() != spec.SOURCE_NOT_SET)) {
    return absl::UnimplementedError("terrain: only flat land and hills can be loaded");
  }
  return spec.has_hills() ? MakeHills(spec.hills(), seed) : MakePlain();
}

}  // namespace citygen
