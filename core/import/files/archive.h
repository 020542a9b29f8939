// Zip archives and compressed files, unpacked in memory. Errors do not name the file.

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"

namespace citygen {

// From gzip, bzip2 or xz. This and Unzip refuse what comes to over 1 GB.
absl::StatusOr<AssetView> Decompress(std::string_view bytes);

// The paths of its files, in order, without those that macOS adds.
absl::StatusOr<std::vector<std::string>> ListZip(std::string_view bytes);

// The files of those paths, in the same order.
absl::StatusOr<std::vector<AssetView>> Unzip(std::string_view bytes,
                                             const std::vector<std::string>& paths);

}  // namespace citygen
