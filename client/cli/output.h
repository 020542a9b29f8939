// The files that a command writes. They appear whole or not at all.

#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <string>
#include <vector>

#include "core/formats/sink.h"

namespace citygen::cli {

// Files wait in a hidden folder beside the main one until Commit. Until then, what they would
// replace is untouched. A process has one at a time.
class OutputFiles final : public FileSink {
 public:
  OutputFiles() = default;
  OutputFiles(const OutputFiles&) = delete;
  ~OutputFiles() override;

  // Call before the work, so that a place that cannot be written is found at once. A format of
  // several files may have the last folder of the path made for it.
  absl::Status Prepare(const std::filesystem::path& main_file, bool several_files = false);

  // Whether the main file is a pipe or a device, which takes its bytes as they come.
  bool is_stream() const { return staging_.empty(); }

  absl::Status Open(std::string_view name) override;
  absl::Status Write(std::string_view bytes) override;

  // Ends the last file. It can then be read in `staging`, where files wait.
  absl::Status Close();
  const std::filesystem::path& staging() const { return staging_; }

  // The main file comes last, so that it never names a file that is not there.
  absl::Status Commit();

  // Such as "city.obj and 12 other files, 31.5 MB".
  std::string Summary() const;

 private:
  absl::Status Failure(const std::error_code& error) const;

  std::filesystem::path main_file_;
  std::filesystem::path staging_;
  std::filesystem::path made_folder_;
  std::vector<std::string> names_;
  std::FILE* file_ = nullptr;
  uint64_t bytes_ = 0;
};

// Makes Ctrl-C and its like remove what has not been committed. Call before any thread starts.
void DiscardOutputOnSignals();

}  // namespace citygen::cli
