// Reads the files that guard a server, and refuses settings that would leave it open by mistake.

#pragma once

#include "absl/status/statusor.h"
#include "server/options.h"
#include "server/rpc/access.h"
#include "server/rpc/transport.h"

namespace citygen::server {

absl::StatusOr<Access> LoadAccess(const Options& options);

// An error says which of the two files is wrong, and how.
absl::StatusOr<TransportOptions> LoadTransportOptions(const Options& options);

}  // namespace citygen::server
