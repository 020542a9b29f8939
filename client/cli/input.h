// The files that a command reads.

#pragma once

#include <filesystem>
#include <string>

#include "core/assets/asset_source.h"

namespace google::protobuf {
class Message;
}

namespace citygen::cli {

// Maps a regular file, so that only what is used of a large one is read. "-" is standard input.
absl::StatusOr<AssetView> ReadFile(const std::filesystem::path& path);

// Reads JSON, and finds the companions of the assets that it names.
absl::Status ReadMessage(const std::filesystem::path& path, google::protobuf::Message& message);

// Gives each asset that lists no companions those that lie beside it, whatever their letter case,
// or for a model those that it names.
void FindCompanions(const std::filesystem::path& folder, google::protobuf::Message& message);

// Puts the name of the file that an error is about before its message.
absl::Status About(const std::filesystem::path& path, const absl::Status& status);

// Finds assets by their paths from one folder.
class FolderAssets final : public AssetSource {
 public:
  explicit FolderAssets(std::filesystem::path folder) : folder_(std::move(folder)) {}

  absl::StatusOr<std::shared_ptr<const std::string>> Read(const v1::AssetRef& ref) const override;
  absl::StatusOr<AssetView> View(const v1::AssetRef& ref) const override;

 private:
  std::filesystem::path folder_;
};

}  // namespace citygen::cli
