// Reads the files that guard a server, and refuses settings that would leave it open by mistake.

#pragma once

#include <optional>

#include "absl/status/statusor.h"
#include "server/base/certificate.h"
#include "server/options.h"
#include "server/rpc/access.h"

namespace citygen::server {

absl::StatusOr<Access> LoadAccess(const Options& options);

// An error says which of the two files is wrong, and how.
absl::StatusOr<std::optional<Certificate>> LoadCertificate(const Options& options);

}  // namespace citygen::server
