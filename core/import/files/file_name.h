// The names of users' files, and errors that start with them.

#pragma once

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "core/assets/asset_source.h"

namespace citygen {

// Without its folders, whichever slash parts them.
std::string_view BaseName(std::string_view path);

// In lower case, with its dot.
std::string ExtensionOf(std::string_view path);
std::string ExtensionOf(const v1::AssetRef& file);

// The base name without its extension.
std::string_view StemOf(std::string_view path);

// INVALID_ARGUMENT, with the file's name before `fault`.
absl::Status FileFault(const v1::AssetRef& file, std::string_view fault);

// Any error with the file's name before it.
absl::Status WithFileName(const v1::AssetRef& file, const absl::Status& status);

}  // namespace citygen
