#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace citygen {
namespace v1 {
class AssetRef;
}

// Where the files that a city names come from: a folder for the CLI, the store for a server.
// Implementations are safe to call from any thread.
class AssetSource {
 public:
  virtual ~AssetSource() = default;

  virtual absl::StatusOr<std::shared_ptr<const std::string>> Read(
      const v1::AssetRef& ref) const = 0;
};

}  // namespace citygen
