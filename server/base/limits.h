// What a server refuses to go beyond. Each limit is declared once: its flag, its entry in
// GetServerInfo, its error and its label in the metrics all come from the table.

#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace citygen::server {

// No message is larger, in either direction.
inline constexpr size_t kMaxMessageBytes = 1'000'000;

struct Limits {
  uint64_t cities = 10'000;
  uint64_t nodes = 100'000;
  uint64_t roads = 200'000;
  uint64_t cell_lots = 500'000;
  uint64_t buildings = 3'000'000;
  uint64_t batch = 1'000;
  uint64_t edit_rate = 2'000;
  uint64_t asset_bytes = uint64_t{256} << 20;
  uint64_t upload_bytes = uint64_t{1} << 30;
  uint64_t reader_bytes = uint64_t{4} << 30;
  uint64_t reader_seconds = 120;
  uint64_t watchers = 5'000;
  uint64_t view_cells = 10'000;
  uint64_t window_metres = 16'000;
  uint64_t presence = 256;
  uint64_t exports = 16;
  uint64_t export_buildings = 400'000;
  uint64_t queued = 2'000;
};

using Limit = uint64_t Limits::*;

struct LimitSpec {
  Limit limit;
  const char* flag;     // Without its dashes.
  const char* counted;  // What it counts, as a plural.
};

std::span<const LimitSpec> LimitSpecs();

// RESOURCE_EXHAUSTED, naming the limit.
absl::Status LimitError(const Limits& limits, Limit limit, std::string_view detail);

// The same, if `amount` is beyond the limit.
absl::Status CheckLimit(const Limits& limits, Limit limit, uint64_t amount);

// The flag of the limit that `status` reports. "other" for a full disk and the like; empty unless
// it is RESOURCE_EXHAUSTED.
std::string LimitOf(const absl::Status& status);

}  // namespace citygen::server
