// Where an export's bytes go. After a call fails, the export stops and returns that error.

#pragma once

#include <functional>
#include <string_view>

#include "absl/status/status.h"

namespace citygen {

// Takes the next bytes of one stream, in pieces of any size.
using ByteSink = std::function<absl::Status(std::string_view bytes)>;

// Takes files, one after another.
class FileSink {
 public:
  virtual ~FileSink() = default;

  // Ends the last file and starts another. `name` is a relative path that never leaves its folder.
  virtual absl::Status Open(std::string_view name) = 0;

  virtual absl::Status Write(std::string_view bytes) = 0;
};

}  // namespace citygen
