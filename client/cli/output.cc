#include "client/cli/output.h"

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <mutex>
#include <thread>
#include <utility>

#include "client/cli/console.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"

namespace citygen::cli {
namespace {

namespace fs = std::filesystem;

// Held while files are made or moved, so that a signal waits for a commit to end.
std::mutex staging_mutex;
const fs::path* current_staging = nullptr;

std::error_code LastError() { return {errno, std::generic_category()}; }

// A pipe or a device, such as /dev/stdout, cannot be replaced.
bool IsStream(const fs::path& path) {
  std::error_code absent;
  return fs::is_other(path, absent);
}

// Writes through a link, and keeps the permissions of what was there.
std::error_code Replace(const fs::path& from, fs::path to) {
  std::error_code error;
  if (const fs::file_status old = fs::status(to, error); fs::exists(old)) {
    fs::permissions(from, old.permissions(), error);
    to = fs::canonical(to, error);
  } else if (to.has_parent_path()) {
    fs::create_directories(to.parent_path(), error);
  }
  fs::rename(from, to, error);
  return error;
}

}  // namespace

OutputFiles::~OutputFiles() {
  if (file_ != nullptr) std::fclose(file_);
  const std::lock_guard lock(staging_mutex);
  current_staging = nullptr;
  std::error_code ignored;
  if (!staging_.empty()) fs::remove_all(staging_, ignored);
  if (!made_folder_.empty()) fs::remove(made_folder_, ignored);  // Only if it is empty.
}

absl::Status OutputFiles::Prepare(const fs::path& main_file, bool several_files) {
  main_file_ = main_file;
  std::error_code error;
  if (fs::is_directory(main_file, error) || !main_file.has_filename()) {
    return Failure(std::make_error_code(std::errc::is_a_directory));
  }
  if (IsStream(main_file) && !several_files) return absl::OkStatus();
  fs::path folder = main_file.parent_path();
  if (several_files && fs::create_directory(folder, error)) made_folder_ = folder;
  if (!several_files && fs::is_symlink(main_file, error)) {
    folder = fs::weakly_canonical(main_file, error).parent_path();
  }
  std::string pattern = folder / ".citygen-XXXXXX";
  const std::lock_guard lock(staging_mutex);
  if (mkdtemp(pattern.data()) == nullptr) return Failure(LastError());
  staging_ = pattern;
  current_staging = &staging_;
  return absl::OkStatus();
}

absl::Status OutputFiles::Open(std::string_view name) {
  RETURN_IF_ERROR(Close());
  names_.emplace_back(name);
  // Opening a pipe can wait for ever, which must not hold up a signal.
  std::unique_lock lock(staging_mutex, std::defer_lock);
  fs::path path = main_file_;
  if (!staging_.empty()) {
    lock.lock();
    path = staging_ / name;
    std::error_code found_by_open;
    fs::create_directories(path.parent_path(), found_by_open);
  }
  file_ = std::fopen(path.c_str(), "wb");
  return file_ == nullptr ? Failure(LastError()) : absl::OkStatus();
}

absl::Status OutputFiles::Write(std::string_view bytes) {
  bytes_ += bytes.size();
  const bool whole = std::fwrite(bytes.data(), 1, bytes.size(), file_) == bytes.size();
  return whole ? absl::OkStatus() : Failure(LastError());
}

absl::Status OutputFiles::Close() {
  if (file_ == nullptr) return absl::OkStatus();
  if (std::fflush(file_) != 0 || (!staging_.empty() && fdatasync(fileno(file_)) != 0) ||
      std::fclose(std::exchange(file_, nullptr)) != 0) {
    return Failure(LastError());
  }
  return absl::OkStatus();
}

absl::Status OutputFiles::Commit() {
  RETURN_IF_ERROR(Close());
  if (staging_.empty()) return absl::OkStatus();
  const std::lock_guard lock(staging_mutex);
  std::stable_partition(names_.begin(), names_.end(),
                        [&](auto& name) { return name != main_file_.filename(); });
  for (const std::string& name : names_) {
    const std::error_code error = Replace(staging_ / name, main_file_.parent_path() / name);
    if (error) return Failure(error);
  }
  return absl::OkStatus();
}

std::string OutputFiles::Summary() const {
  return Text(Printable(main_file_.string()),
              names_.size() > 1 ? " and " + Counted(names_.size() - 1, "other file") : "", ", ",
              ByteSize(bytes_));
}

absl::Status OutputFiles::Failure(const std::error_code& error) const {
  return absl::UnavailableError(Text("cannot write ", main_file_.string(), ": ", error.message()));
}

void DiscardOutputOnSignals() {
  // A file that grows past the limit is then an error like any other.
  std::signal(SIGXFSZ, SIG_IGN);
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action = {};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler != SIG_IGN) sigaddset(&signals, signal);
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread([signals] {
    int signal = 0;
    sigwait(&signals, &signal);
    staging_mutex.lock();
    std::error_code ignored;
    if (current_staging != nullptr) fs::remove_all(*current_staging, ignored);
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
    std::raise(signal);
  }).detach();
}

}  // namespace citygen::cli
