// The materials that a city's meshes name: those of catalog.h, painted from fixed seeds, and the
// city's own facade tiles.
//
// The same request gives the same bytes, and a material always fits in a message of 1 MB: the
// pictures of a large tile are halved until it does.

#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"

namespace citygen {
namespace v1 {
class City;
class FacadeTile;
class Material;
}  // namespace v1

// The built-in materials in the catalogue's order, then "facade/<name>" for each of the city's own
// tiles. No name comes twice.
std::vector<std::string> MaterialNames(const v1::City& city);

// Reads a tile's pictures. An error names the tile, the picture and the fault.
absl::Status CheckFacadeTile(const v1::FacadeTile& tile, const AssetSource& assets);

// A cache, safe to call from any thread. It paints each built-in material once, when first asked
// for it, and keeps a bounded number of users' tiles.
class MaterialLibrary {
 public:
  MaterialLibrary();
  ~MaterialLibrary();

  // NOT_FOUND for a name that is not in the catalogue.
  absl::StatusOr<std::shared_ptr<const v1::Material>> BuiltIn(std::string_view name);

  // The city's own tile of that name, else the built-in material.
  absl::StatusOr<std::shared_ptr<const v1::Material>> Find(std::string_view name,
                                                           const v1::City& city,
                                                           const AssetSource& assets);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace citygen
