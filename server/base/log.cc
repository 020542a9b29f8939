#include "server/base/log.h"

#include <google/protobuf/stubs/logging.h>
#include <spdlog/async.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <mutex>
#include <nlohmann/json.hpp>
#include <thread>

#include "absl/strings/str_cat.h"

namespace citygen::server {
namespace {

LogFormat log_format = LogFormat::kText;

constexpr size_t kQueuedLines = 4096;

// Never destroyed: its thread may be stuck on a pipe that nobody reads.
struct Output {
  std::shared_ptr<spdlog::details::thread_pool> writer =
      std::make_shared<spdlog::details::thread_pool>(kQueuedLines, 1);
  std::shared_ptr<spdlog::logger> logger = std::make_shared<spdlog::async_logger>(
      "citygen", std::make_shared<spdlog::sinks::stderr_sink_mt>(), writer,
      spdlog::async_overflow_policy::overrun_oldest);
};

Output& TheOutput() {
  static auto* output = new Output;
  return *output;
}

spdlog::logger& Logger() { return *TheOutput().logger; }

spdlog::level::level_enum Convert(Level level) {
  constexpr spdlog::level::level_enum kLevels[] = {spdlog::level::debug, spdlog::level::info,
                                                   spdlog::level::warn, spdlog::level::err};
  return kLevels[static_cast<int>(level)];
}

}  // namespace

void ConfigureLog(Level least, LogFormat format) {
  log_format = format;
  Logger().set_level(Convert(least));
  Logger().set_pattern(format == LogFormat::kJson
                           ? R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l",%v})"
                           : "%Y-%m-%dT%H:%M:%S.%eZ %l: %v",
                       spdlog::pattern_time_type::utc);
  google::protobuf::SetLogHandler(
      [](google::protobuf::LogLevel, const char*, int, const std::string& message) {
        Log(Level::kWarning, "Protobuf", {{"message", message}});
      });
}

void FlushLog() {
  Logger().flush();
  for (int i = 0; i < 1000 && TheOutput().writer->queue_size() > 0; ++i) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

void Log(Level level, std::string_view event, std::initializer_list<LogField> fields) {
  if (!Logger().should_log(Convert(level))) return;
  const bool json = log_format == LogFormat::kJson;
  std::string line = json ? "\"event\":" + QuoteForLog(event) : std::string(event);
  for (const auto& [name, value] : fields) {
    if (value.empty()) continue;
    absl::StrAppend(&line, json ? ",\"" : " ", std::string(name), json ? "\":" : "=",
                    QuoteForLog(value));
  }
  Logger().log(Convert(level), spdlog::string_view_t(line));
}

std::string QuoteForLog(std::string_view text) {
  // The serialiser calls localeconv, which writes to a buffer that all threads share.
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  return nlohmann::json(text).dump(-1, ' ', /*ensure_ascii=*/true,
                                   nlohmann::json::error_handler_t::replace);
}

}  // namespace citygen::server
