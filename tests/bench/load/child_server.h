#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>

namespace citygen::load {

// The citygen-server beside this program, on loopback, with a SQLite store in a new folder under
// TMPDIR. It ends when this object or this process does.
class ChildServer {
 public:
  explicit ChildServer(int chunk_cache_megabytes);
  ChildServer(const ChildServer&) = delete;
  ~ChildServer();

  const std::string& address() const { return address_; }
  const std::filesystem::path& folder() const { return folder_; }

  double ResidentMegabytes() const;
  double PeakMegabytes() const;
  double CpuSeconds() const;

 private:
  std::filesystem::path folder_;
  pid_t pid_ = 0;
  std::string address_;
};

}  // namespace citygen::load
