// The commands of citygen-server that work on a store and end. Each reports on standard output,
// and gives DATA_LOSS if it finds damage.

#pragma once

#include <string>

#include "absl/status/status.h"

namespace citygen::server {

// backup and restore. Damage does not stop the copy, which is verified when it is whole.
absl::Status RunCopy(const std::string& from, const std::string& to);

absl::Status RunVerify(const std::string& location);

}  // namespace citygen::server
