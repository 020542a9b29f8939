// The archive in which a format of several files travels.

#pragma once

#include <functional>
#include <string_view>

#include "core/formats/sink.h"

namespace citygen {

// Streams the files that `write` makes. They carry no dates, so the same files give the same bytes.
absl::Status Zip(const std::function<absl::Status(FileSink&)>& write, const ByteSink& sink);

// Fails at a name that would leave the folder.
absl::Status Unzip(std::string_view bytes, FileSink& files);

}  // namespace citygen
