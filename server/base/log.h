// The server's log, on standard error. An event is one line whatever its fields hold.
//
// Logging never waits: if the reader falls thousands of lines behind, the oldest are dropped.

#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

namespace citygen::server {

enum class Level { kDebug, kInfo, kWarning, kError };
enum class LogFormat { kText, kJson };

// Call it before any thread starts.
void ConfigureLog(Level least, LogFormat format);

// Waits up to a second for what was logged to be written.
void FlushLog();

using LogField = std::pair<std::string_view, std::string_view>;

// Fields with no value are left out.
void Log(Level level, std::string_view event, std::initializer_list<LogField> fields = {});

// As a JSON string in ASCII. A byte that is not UTF-8 becomes U+FFFD.
std::string QuoteForLog(std::string_view text);

}  // namespace citygen::server
