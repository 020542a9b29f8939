// What an error is about, as data that clients can word for their own users.

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "citygen/v1/error.pb.h"
#include "core/geometry/vec.h"

namespace citygen {

inline constexpr char kErrorDetailType[] = "type.googleapis.com/citygen.v1.ErrorDetail";

// As in v1::ErrorDetail.
struct Concern {
  v1::ErrorReason reason = v1::ERROR_REASON_UNSPECIFIED;
  std::string name;
  std::string description;  // Only if the message will not do.
  std::vector<uint64_t> nodes;
  std::vector<uint64_t> roads;
  std::vector<uint64_t> cells;
  std::optional<Vec2> place;
};

absl::Status Concerning(const Concern& concern, absl::Status error);

// Of any error. The edit and the field are those that its message starts with.
v1::ErrorDetail DetailOf(const absl::Status& error);

}  // namespace citygen
