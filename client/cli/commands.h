// Results go to standard output; progress, notes and warnings to standard error.

#pragma once

#include "absl/status/status.h"

namespace citygen::cli {

struct Arguments;

absl::Status New(const Arguments& arguments);
absl::Status Build(const Arguments& arguments);
absl::Status Bench(const Arguments& arguments);

absl::Status Create(const Arguments& arguments);
absl::Status Edit(const Arguments& arguments);
absl::Status Get(const Arguments& arguments);
absl::Status Export(const Arguments& arguments);
absl::Status Watch(const Arguments& arguments);
absl::Status List(const Arguments& arguments);
absl::Status Delete(const Arguments& arguments);
absl::Status Undo(const Arguments& arguments);
absl::Status Redo(const Arguments& arguments);

}  // namespace citygen::cli
