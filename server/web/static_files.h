// The editor's files, read once. A request only ever looks a path up in this table, so no path can
// lead outside the folder.

#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "absl/status/statusor.h"

namespace citygen::web {

struct StaticFile {
  std::string content_type;
  std::string etag;
  std::string bytes;
  std::string gzipped;  // From the file of the same name with ".gz" added, if there is one.
};

// By URL path; "/" is index.html.
using StaticFiles = std::map<std::string, StaticFile>;

absl::StatusOr<StaticFiles> ReadStaticFiles(const std::filesystem::path& root);

}  // namespace citygen::web
