// The side of the program that wants a file read.

#include <fcntl.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <mutex>

#include "citygen/v1/asset.pb.h"
#include "core/base/append.h"
#include "core/import/files/file_name.h"
#include "core/import/isolation/channel.h"
#include "core/import/isolation/isolated_reader.h"
#include "core/import/isolation/reader_process.h"

namespace citygen {
namespace isolation {
namespace {

using FrameKind = Channel::Kind;

std::optional<ReaderLimits> chosen_limits;

// Only what the libraries need: the rest may hold passwords.
std::vector<char*> ReaderEnvironment() {
  std::vector<char*> kept;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    for (const char* start : {"PROJ_", "GDAL_DATA=", "LD_LIBRARY_PATH=", "ASAN_", "TSAN_"}) {
      if (std::string_view(*entry).starts_with(start)) kept.push_back(*entry);
    }
  }
  kept.push_back(nullptr);
  return kept;
}

// The process that forks the children. It ends when its socket closes, and so with this one.
class Forker {
 public:
  // Has a child forked to serve `socket`. A forker that has died is replaced.
  bool Serve(int socket) {
    const std::lock_guard lock(mutex_);
    if (control_ >= 0 && SendSocket(control_, socket)) return true;
    if (control_ >= 0) {
      close(std::exchange(control_, -1));
      kill(process_, SIGKILL);
      waitpid(process_, nullptr, 0);
    }
    return Start() && SendSocket(control_, socket);
  }

 private:
  bool Start() {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) return false;
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, ends[1], STDIN_FILENO);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
    std::string name = kReaderName;
    char* arguments[] = {name.data(), nullptr};
    // By this path it is the same program even after an upgrade has replaced the file.
    const bool started = posix_spawn(&process_, "/proc/self/exe", &files, nullptr, arguments,
                                     ReaderEnvironment().data()) == 0;
    posix_spawn_file_actions_destroy(&files);
    close(ends[1]);
    if (!started) close(ends[0]);
    control_ = started ? ends[0] : -1;
    return started;
  }

  std::mutex mutex_;
  pid_t process_ = 0;
  int control_ = -1;
};

// Null if no child answers.
std::unique_ptr<Channel> Connect(const ReaderLimits& limits) {
  static auto* forker = new Forker;
  // The first may reach a forker in the moment that it dies.
  for (int attempt = 0; attempt < 2; ++attempt) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) break;
    auto channel = std::make_unique<Channel>(
        ends[0], Channel::Clock::now() + std::chrono::seconds(limits.seconds));
    const bool passed = forker->Serve(ends[1]);
    close(ends[1]);
    if (passed && channel->Receive(0)) return channel;
  }
  return nullptr;
}

bool SendAsset(const Channel& channel, const std::string& request, const AssetSource& assets) {
  v1::AssetRef ref;
  if (!ref.ParseFromString(request)) return false;
  const absl::StatusOr<AssetView> file = assets.View(ref);
  return file.ok() ? channel.Send(FrameKind::kBytes, file->bytes)
                   : channel.SendError(file.status());
}

}  // namespace

bool RunsInChild(bool fragile) {
  return chosen_limits && (fragile || !chosen_limits->only_fragile);
}

absl::StatusOr<std::string> RunInChild(const char* name, std::string_view arguments,
                                       const v1::AssetRef& file, const AssetSource& assets) {
  const auto blamed = [&](const absl::Status& error) {
    return file.path().empty() ? error : WithFileName(file, error);
  };
  const ReaderLimits limits = chosen_limits.value_or(ReaderLimits{});
  const std::unique_ptr<Channel> channel = Connect(limits);
  if (channel == nullptr) {
    return blamed(absl::UnavailableError("no process could be started to read it"));
  }
  WireWriter settings;
  settings.Put(limits);
  bool open = channel->Send(FrameKind::kLimits, settings.bytes) &&
              channel->Send(FrameKind::kJob, name) &&
              channel->Send(FrameKind::kArguments, arguments);
  // A child that has run out of memory says so and stops listening, so its answer is read even when
  // sending has failed.
  while (std::optional<Channel::Frame> frame = channel->Receive(limits.bytes)) {
    if (frame->kind == FrameKind::kBytes) return std::move(frame->bytes);
    if (frame->kind == FrameKind::kError) return frame->error();
    if (frame->kind == FrameKind::kNoMemory) {
      return blamed(absl::ResourceExhaustedError(
          Text("reading it takes over ", limits.bytes, " bytes of memory",
               limits.only_fragile ? "" : " (max-reader-bytes)")));
    }
    if (!open || channel->expired()) break;
    open = SendAsset(*channel, frame->bytes, assets);
  }
  if (channel->expired()) {
    return blamed(
        absl::ResourceExhaustedError(Text("reading it takes over ", limits.seconds, " s",
                                          limits.only_fragile ? "" : " (max-reader-seconds)")));
  }
  return blamed(absl::InvalidArgumentError(
      "its reader crashed: it is damaged, or takes too much memory to read"));
}

}  // namespace isolation

void IsolateReaders(const ReaderLimits& limits) {
  // Far beyond any need, and small enough to add to.
  isolation::chosen_limits = {std::min(limits.bytes, uint64_t{1} << 46),
                              std::min(limits.seconds, uint64_t{1} << 24), limits.only_fragile};
}

}  // namespace citygen
