// A request to make a revision, and its answer.

#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "citygen/v1/watch.pb.h"
#include "server/base/clock.h"

namespace citygen::server {

struct Receipt {
  uint64_t revision = 0;
  std::vector<v1::EditResult> results;
  uint64_t reverted = 0;  // For an undo or a redo.
};

// The fields mean what those of the requests do.
struct Submission {
  v1::RevisionKind kind = v1::REVISION_KIND_EDIT;
  std::vector<v1::Edit> edits;
  std::string author;
  std::string history_id;
  std::string request_id;
  std::string gesture_id;
  uint64_t base_revision = 0;
  bool validate_only = false;
  bool skip = false;
  std::string cancel_gesture_id;
  Clock::time_point arrived;
  uint64_t reading_bytes = 0;                     // As Assets::ReadingBytes, for the edits.
  std::shared_ptr<const std::atomic<bool>> gone;  // Set once its caller is; may be null.
  std::function<void(const absl::StatusOr<Receipt>&)> done;
};

}  // namespace citygen::server
