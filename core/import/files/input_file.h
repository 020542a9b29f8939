// A raster, vector file or map with the files that belong to it, taken out of any archive. Errors
// name the file.

#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/import/files/file_format.h"

namespace citygen {

struct InputFile {
  std::string name;  // As it is called once unpacked.
  FileFormat format;
  AssetView content;
  std::map<std::string, AssetView> companions;  // By extension, in lower case.
};

// Whether a file called `name` beside `main` belongs to it, as a .prj does.
bool IsCompanionOf(std::string_view main, std::string_view name);

// Of a zip archive, the paths of the files of that kind. Of any other file, none.
absl::StatusOr<std::vector<std::string>> ListMembers(const v1::AssetRef& file,
                                                     const AssetView& content, FileKind kind);

// `content` is that of `file`. With a `member`, it is that file of the archive.
absl::StatusOr<InputFile> OpenInput(const v1::AssetRef& file, AssetView content,
                                    const AssetSource& assets, const std::string& member = "");

// As OpenInput, but of a zip archive it takes the one file of that kind.
absl::StatusOr<InputFile> OpenOnly(const v1::AssetRef& file, const AssetSource& assets,
                                   FileKind kind);

// Quoted, with commas between them, and only the first few of many.
std::string ListNames(const std::vector<std::string>& names);

}  // namespace citygen
