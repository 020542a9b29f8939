#pragma once

#include <string>

#include "absl/status/status.h"

namespace citygen::server {

// Replaces a request that is a gzip or zlib stream by its content, and leaves any other. It stops
// with RESOURCE_EXHAUSTED at the limit on messages, where gRPC 1.51 would inflate a gigabyte first.
absl::Status Inflate(std::string& request);

}  // namespace citygen::server
