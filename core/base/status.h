#pragma once

#include <string>

#include "absl/status/status.h"

namespace citygen {

// The error with `prefix` before its message. Its details stay.
absl::Status Prefixed(const std::string& prefix, const absl::Status& error);

// The error under another code. Its details stay.
absl::Status WithCode(absl::StatusCode code, const absl::Status& error);

}  // namespace citygen
