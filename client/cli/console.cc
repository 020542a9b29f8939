#include "client/cli/console.h"

#include <google/protobuf/util/json_util.h>
#include <unistd.h>

#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "core/base/append.h"

namespace citygen::cli {

std::string Printable(std::string_view text) {
  std::string printable;
  for (const char c : text) {
    printable += absl::ascii_iscntrl(c) ? absl::StrFormat("\\x%02x", c) : std::string(1, c);
  }
  return printable;
}

std::string Counted(uint64_t count, std::string_view noun) {
  std::string digits = Text(count);
  for (int at = static_cast<int>(digits.size()) - 3; at > 0; at -= 3) digits.insert(at, ",");
  return Text(digits, " ", noun, count == 1 ? "" : "s");
}

std::string ByteSize(uint64_t bytes) {
  if (bytes < 1000) return Text(bytes, " B");
  const auto size = static_cast<double>(bytes);
  return size < 1e6 ? Text(Decimal{size / 1e3, 1}, " kB") : Text(Decimal{size / 1e6, 1}, " MB");
}

std::string JsonLine(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = true;
  std::string json;
  const bool printed = google::protobuf::util::MessageToJsonString(message, &json, options).ok();
  return printed ? json + '\n' : "null\n";
}

Progress::Progress(std::string step, bool quiet) : step_(std::move(step)) {
  if (!quiet && isatty(STDERR_FILENO) == 1) painter_ = std::thread(&Progress::Draw, this);
}

Progress::~Progress() {
  {
    const std::lock_guard lock(mutex_);
    ended_ = true;
  }
  wake_.notify_one();
  if (painter_.joinable()) painter_.join();
}

void Progress::Report(uint64_t done, uint64_t total) {
  const std::lock_guard lock(mutex_);
  share_ = std::max(share_, total <= done ? 1 : static_cast<double>(done) / total);
}

void Progress::Draw() {
  constexpr std::chrono::milliseconds kFrame(100);
  constexpr int kWidth = 30;
  constexpr std::string_view kWipe = "\r\033[K";
  const auto start = std::chrono::steady_clock::now();
  bool drawn = false;
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, kFrame, [this] { return ended_; })) {
    std::string line = Text(kWipe, step_);
    if (share_ >= 0) {
      const int filled = static_cast<int>(share_ * kWidth);
      Append(line, " [", std::string(filled, '#'), std::string(kWidth - filled, '-'), "] ",
             static_cast<int>(share_ * 100), "%");
    }
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    std::cerr << line + absl::StrFormat("  %.1f s", elapsed.count());
    drawn = true;
  }
  if (drawn) std::cerr << kWipe;
}

}  // namespace citygen::cli
