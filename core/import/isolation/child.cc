// The side that reads: the process that forks, and its children.

#include <fcntl.h>
#include <seccomp.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <map>
#include <new>

#include "citygen/v1/asset.pb.h"
#include "core/import/isolation/channel.h"
#include "core/import/isolation/isolated_reader.h"
#include "core/import/isolation/reader_process.h"

namespace citygen {
namespace isolation {
namespace {

std::map<std::string, Job>& Jobs() {
  static auto* jobs = new std::map<std::string, Job>;
  return *jobs;
}

// Asks the caller for each file, once.
class CallersAssets final : public AssetSource {
 public:
  explicit CallersAssets(const Channel& channel) : channel_(channel) {}

  absl::StatusOr<std::shared_ptr<const std::string>> Read(const v1::AssetRef& ref) const override {
    const std::string request = ref.SerializeAsString();
    if (const auto known = files_.find(request); known != files_.end()) return known->second;
    std::optional<Channel::Frame> frame;
    if (channel_.Send(Channel::Kind::kAsset, request)) frame = channel_.Receive();
    if (!frame) _exit(1);
    if (frame->kind != Channel::Kind::kBytes) return frame->error();
    return files_[request] = std::make_shared<const std::string>(std::move(frame->bytes));
  }

 private:
  const Channel& channel_;
  mutable std::map<std::string, std::shared_ptr<const std::string>> files_;
};

void SetLimit(int resource, uint64_t most) {
  rlimit limit = {};
  getrlimit(resource, &limit);
  limit.rlim_cur = limit.rlim_max = std::min<uint64_t>(most, limit.rlim_cur);
  setrlimit(resource, &limit);
}

// A second line of defence, so a kernel that has no such filters is no reason to stop.
void ForbidCalls() {
  constexpr uint32_t kRefuse = SCMP_ACT_ERRNO(EPERM);
  scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
  for (const char* name : {"socket",
                           "connect",
                           "execve",
                           "execveat",
                           "ptrace",
                           "process_vm_readv",
                           "process_vm_writev",
                           "kill",
                           "alarm",
                           "setitimer",
                           "open",
                           "openat2",
                           "creat",
                           "truncate",
                           "unlink",
                           "unlinkat",
                           "rename",
                           "renameat",
                           "renameat2",
                           "io_uring_setup"}) {
    seccomp_rule_add(filter, kRefuse, seccomp_syscall_resolve_name(name), 0);
  }
  for (const scmp_datum_t flag : {O_WRONLY, O_RDWR, O_CREAT, O_TRUNC}) {
    const scmp_arg_cmp has_flag = {2, SCMP_CMP_MASKED_EQ, flag, flag};
    seccomp_rule_add_array(filter, kRefuse, SCMP_SYS(openat), 1, &has_flag);
  }
  seccomp_load(filter);
  seccomp_release(filter);
}

void Confine(const ReaderLimits& limits) {
  uint64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  SetLimit(RLIMIT_AS, pages * sysconf(_SC_PAGESIZE) + limits.bytes);
  SetLimit(RLIMIT_CPU, 2 * limits.seconds + 1);
  SetLimit(RLIMIT_CORE, 0);
  // If the machine runs out first, this is the process to lose.
  std::ofstream("/proc/self/oom_score_adj") << 1000;
  alarm(limits.seconds);
  ForbidCalls();
}

[[noreturn]] void ServeOneRead(int socket) {
  static const Channel kCaller(socket);
  const auto receive = [] {
    std::optional<Channel::Frame> frame = kCaller.Receive();
    if (!frame) _exit(1);
    return std::move(frame->bytes);
  };
  std::set_new_handler([] {
    kCaller.Send(Channel::Kind::kNoMemory);
    _exit(1);
  });
  // Some allocators and libraries abort instead.
  std::signal(SIGABRT, [](int) {
    if (errno == ENOMEM) kCaller.Send(Channel::Kind::kNoMemory);
    _exit(1);
  });
  kCaller.Send(Channel::Kind::kReady);
  Confine(WireReader(receive()).Take<ReaderLimits>());
  const Job& job = Jobs().at(receive());
  const absl::StatusOr<std::string> result = job(receive(), CallersAssets(kCaller));
  result.ok() ? kCaller.Send(Channel::Kind::kBytes, *result) : kCaller.SendError(result.status());
  _exit(0);
}

}  // namespace

void Register(const char* name, Job job) { Jobs()[name] = std::move(job); }

}  // namespace isolation

void BecomeReaderIfAsked(int argc, char** argv) {
  if (argc != 1 || argv[0] != std::string_view(isolation::kReaderName)) return;
  prctl(PR_SET_NAME, isolation::kReaderName);
  // A server that is told to stop finishes its calls first, and this process ends after it.
  for (const int ignored : {SIGINT, SIGTERM, SIGCHLD}) std::signal(ignored, SIG_IGN);
  std::signal(SIGALRM, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  for (int socket = 0; (socket = isolation::ReceiveSocket(STDIN_FILENO)) >= 0; close(socket)) {
    if (fork() != 0) continue;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    close(STDIN_FILENO);
    isolation::ServeOneRead(socket);
  }
  _exit(0);
}

}  // namespace citygen
