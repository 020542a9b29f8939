#include "tests/bench/load/child_server.h"

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <stdexcept>

namespace citygen::load {
namespace {

double Megabytes(pid_t pid, const std::string& field) {
  std::ifstream status("/proc/" + std::to_string(pid) + "/status");
  for (std::string word; status >> word;) {
    if (double kibibytes = 0; word == field && status >> kibibytes) return kibibytes * 1024 / 1e6;
  }
  throw std::runtime_error("the server has gone");
}

}  // namespace

ChildServer::ChildServer(int chunk_cache_megabytes) {
  std::string folder = std::filesystem::temp_directory_path() / "citygen-load-XXXXXX";
  int output[2];
  if (mkdtemp(folder.data()) == nullptr || pipe(output) != 0) {
    throw std::runtime_error("cannot make a folder for the store");
  }
  folder_ = folder;
  const std::string program =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename("citygen-server");
  const std::string store = "--store=" + folder + "/cities.db";
  const std::string cache =
      "--chunk-cache-budget=" + std::to_string(chunk_cache_megabytes) + "000000";
  pid_ = fork();
  if (pid_ < 0) throw std::runtime_error("cannot start a process");
  if (pid_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(output[1], STDOUT_FILENO);
    execl(program.c_str(), program.c_str(), store.c_str(), cache.c_str(), "--listen=127.0.0.1:0",
          "--http=off", "--metrics=off", "--log-level=warning", nullptr);
    _exit(1);
  }
  close(output[1]);
  FILE* lines = fdopen(output[0], "r");
  char address[64] = "";
  const int found = std::fscanf(lines, "citygen-server ready grpc=%63s", address);
  std::fclose(lines);
  if (found != 1) throw std::runtime_error(program + " did not start");
  address_ = address;
}

ChildServer::~ChildServer() {
  kill(pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

double ChildServer::ResidentMegabytes() const { return Megabytes(pid_, "VmRSS:"); }
double ChildServer::PeakMegabytes() const { return Megabytes(pid_, "VmHWM:"); }

double ChildServer::CpuSeconds() const {
  clockid_t clock = 0;
  timespec time{};
  if (clock_getcpuclockid(pid_, &clock) == 0) clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
}

}  // namespace citygen::load
