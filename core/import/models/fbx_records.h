#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace citygen {

// A binary FBX file with an empty record at the end of each nested list. Some exporters leave those
// out, assimp 5.2 among them, and assimp then refuses the file. Fails if the records do not nest.
absl::StatusOr<std::string> WithListsClosed(std::string_view fbx);

}  // namespace citygen
