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

ChildServer::ChildServer() {
  std::string folder = std::filesystem::temp_directory_path() / "citygen-load-XXXXXX";
  int output[2];
  if (mkdtemp(folder.data()) == nullptr || pipe(output) != 0) {
    throw std::runtime_error("cannot make a folder for the store");
  }
  folder_ = folder;
  const std::string program =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename("citygen-server");
  const std::string store = "--store=" + folder + "/cities.db";
  pid_ = fork();
  if (pid_ < 0) throw std::runtime_error("cannot start a process");
  if (pid_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(output[1], STDOUT_FILENO);
    execl(program.c_str(), program.c_str(), store.c_str(), "--listen=127.0.0.1:0", "--http=off",
          "--metrics=off", "--log-level=warning", nullptr);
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

double ChildServer::ResidentMegabytes() const {
  double pages = 0;
  double resident = 0;
  std::ifstream("/proc/" + std::to_string(pid_) + "/statm") >> pages >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6;
}

double ChildServer::CpuSeconds() const {
  clockid_t clock = 0;
  timespec time{};
  if (clock_getcpuclockid(pid_, &clock) == 0) clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
}

}  // namespace citygen::load
