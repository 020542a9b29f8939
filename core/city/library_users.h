#pragma once

#include "absl/status/status.h"
#include "citygen/v1/edit.pb.h"
#include "core/network/network.h"

namespace citygen {

// If `edit` was refused for deleting a model or facade tile that is in use, adds who uses it to
// the error's details.
absl::Status NameUsers(const Network& network, const v1::Edit& edit, const absl::Status& refusal);

}  // namespace citygen
