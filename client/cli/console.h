// What people read while a command runs.

#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <thread>

namespace google::protobuf {
class Message;
}

namespace citygen::cli {

// With control characters made visible, so that a file or a server cannot drive the terminal.
std::string Printable(std::string_view text);

// "1 cell", "12,000 cells".
std::string Counted(uint64_t count, std::string_view noun);

// "950 B", "12.4 MB".
std::string ByteSize(uint64_t bytes);

// On one line, with its line feed, and with the fields that are 0.
std::string JsonLine(const google::protobuf::Message& message);

// One line on standard error that shows how a step is going, if that is a terminal and the step
// takes long enough to notice. It is wiped when the step ends.
class Progress {
 public:
  Progress(std::string step, bool quiet);
  ~Progress();

  // From any thread. Until the first call, only the time is shown.
  void Report(uint64_t done, uint64_t total);

 private:
  void Draw();

  const std::string step_;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool ended_ = false;
  double share_ = -1;
  std::thread painter_;
};

}  // namespace citygen::cli
