// Reads a user's 3D model from its files.

#pragma once

#include <functional>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/models/model.h"

namespace citygen {
namespace v1 {
class Model;
}

// Opens nothing but the file and its companions. Errors name the file. A missing MTL file or
// picture is only a note.
absl::StatusOr<ModelPtr> ReadModel(const v1::Model& spec, const AssetSource& assets);

// Lists as companions the files that the model names. `locate` gives the asset path of one, from
// the name as the model spells it. Faults are left for ReadModel to report.
void FindModelFiles(
    v1::AssetRef& file, const AssetSource& assets,
    const std::function<std::optional<std::string>(const std::string& name)>& locate);

}  // namespace citygen
