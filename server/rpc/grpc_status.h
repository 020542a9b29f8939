#pragma once

#include <grpcpp/support/status.h>

#include "absl/status/status.h"

namespace citygen::server {

// With its v1::ErrorDetail, and of a size that every client takes.
grpc::Status ToGrpc(const absl::Status& status);

}  // namespace citygen::server
