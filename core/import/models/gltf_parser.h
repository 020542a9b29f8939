#pragma once

#include <string_view>

#include "core/import/models/raw_model.h"

namespace tinygltf {
class Model;
}

namespace citygen {

// Parses glTF or GLB, with `open` as the only way to other files. Pictures are not decoded: one
// from a file or a data URI is left as its bytes, and one in a buffer is left there.
absl::Status ParseGltf(std::string_view bytes, const OpenNamed& open, tinygltf::Model& gltf);

}  // namespace citygen
