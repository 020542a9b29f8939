// The wire format of gRPC-Web: a flag byte and a big-endian length before each message, and the
// status in a last frame of its own. The "text" flavour wraps the same bytes in base64.

#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"

namespace citygen::web {

inline constexpr size_t kFrameHeaderBytes = 5;

// Names in lower case. Values of names that end in "-bin" are raw bytes.
using Metadata = std::vector<std::pair<std::string, std::string>>;

enum class Flavour { kBinary, kText };

absl::StatusOr<Flavour> ParseContentType(std::string_view content_type);
std::string_view ContentType(Flavour flavour);

// The one message of a request. Anything but exactly one whole, uncompressed frame is refused, with
// RESOURCE_EXHAUSTED if it declares more than `limit` bytes.
absl::StatusOr<std::string> ParseRequest(std::string_view body, Flavour flavour, size_t limit);

std::string MessageFrame(std::string_view message, Flavour flavour);
std::string TrailerFrame(const absl::Status& status, const Metadata& trailers, Flavour flavour);

// As grpc-message needs it: the result is printable ASCII, and so cannot end a header.
std::string PercentEncode(std::string_view text);

// What an HTTP header carries for an item of metadata.
std::string HeaderValue(std::string_view name, std::string_view value);

// Adds an HTTP header to `metadata`, unless it is the business of HTTP or gRPC themselves.
absl::Status Forward(std::string_view name, std::string_view value, Metadata& metadata);

// The value of grpc-timeout, rounded up.
absl::StatusOr<std::chrono::milliseconds> ParseTimeout(std::string_view text);

// Whether a path has the form "/package.Service/Method".
bool IsMethodPath(std::string_view path);

}  // namespace citygen::web
