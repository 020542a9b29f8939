// Checks of input that need no geometry. Each fails with INVALID_ARGUMENT, and names the field by
// its JSON path and what is allowed.

#pragma once

#include <string_view>

#include "absl/status/status.h"

namespace google::protobuf {
class Message;
}

namespace citygen {

// Throughout `message`: numbers are finite and within their ParamSpecs, coordinates within the
// plan, enum values and presets known, and text and lists of a sane length. `path` names `message`
// itself, and may be empty.
absl::Status CheckRanges(const google::protobuf::Message& message, std::string_view path = "");

}  // namespace citygen
