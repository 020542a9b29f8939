#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace citygen {
namespace v1 {
class AssetRef;
}

// The content of a file, valid while `owner` lives.
struct AssetView {
  std::string_view bytes;
  std::shared_ptr<const void> owner;
};

// Where the files that a city names come from: a folder for the CLI, the store for a server.
// Implementations are safe to call from any thread.
class AssetSource {
 public:
  virtual ~AssetSource() = default;

  virtual absl::StatusOr<std::shared_ptr<const std::string>> Read(
      const v1::AssetRef& ref) const = 0;

  // For readers that need only part of a large file. A source that can map its files does.
  virtual absl::StatusOr<AssetView> View(const v1::AssetRef& ref) const {
    auto content = Read(ref);
    if (!content.ok()) return content.status();
    return AssetView{**content, *content};
  }
};

}  // namespace citygen
