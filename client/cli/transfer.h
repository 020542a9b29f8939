// Moves assets between a folder and a server.

#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "client/cli/connection.h"
#include "core/formats/sink.h"

namespace citygen::cli {

// Sends what the server lacks of `bytes`, and returns their hash. `name` is shown meanwhile.
absl::StatusOr<std::string> Upload(const Connection& server, std::string_view name,
                                   std::string_view bytes, bool quiet);

// Uploads the files that `message` names from `folder`, and writes their hashes into it. A file
// that is absent but has a hash is taken to be on the server.
absl::Status UploadAssets(const Connection& server, const std::filesystem::path& folder,
                          google::protobuf::Message& message, bool quiet);

// Points the city's assets at files: one that is in `folder` already, if that is given, else a copy
// that is added to `files`, under STEM_assets.
absl::Status DownloadAssets(const Connection& server, uint64_t revision, const std::string& stem,
                            const std::optional<std::filesystem::path>& folder, v1::City& city,
                            FileSink& files);

}  // namespace citygen::cli
