// A city as one zip archive: its document, and the files that this names.

#pragma once

#include <filesystem>

#include "absl/status/statusor.h"
#include "citygen/v1/city.pb.h"
#include "client/cli/output.h"

namespace citygen::cli {

bool IsZip(const std::filesystem::path& file);

// Unpacks `zip` into files of `scratch`, which are never committed, and reads the document into
// `city`. Returns the folder that its paths start from. None of them leads out of the archive.
absl::StatusOr<std::filesystem::path> UnpackCity(const std::filesystem::path& zip,
                                                 OutputFiles& scratch, v1::City& city);

}  // namespace citygen::cli
