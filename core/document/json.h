// The JSON form of any message, as files have it.

#pragma once

#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace google::protobuf {
class Message;
}

namespace citygen {

// Replaces `message`. Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, any line
// ends, and comments. Enum values may be short and in any case: "tensor" for STREET_PATTERN_TENSOR.
// An error names the line of bad syntax, or the path of a bad field and what it could have been.
// Ranges are not checked: see CheckRanges.
absl::Status ParseJson(std::string_view bytes, google::protobuf::Message& message);

// Indented UTF-8 that ends with a line feed, and reads back to the same bits. Empty if the
// message has a field mask that JSON cannot spell.
std::string ToJson(const google::protobuf::Message& message);

}  // namespace citygen
