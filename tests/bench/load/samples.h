#pragma once

#include <algorithm>
#include <chrono>
#include <string>
#include <vector>

#include "core/base/append.h"

namespace citygen::load {

using Clock = std::chrono::steady_clock;
using Samples = std::vector<double>;

inline double Milliseconds(Clock::duration span) {
  return std::chrono::duration<double, std::milli>(span).count();
}

inline double Percentile(Samples samples, size_t percent) {
  std::ranges::sort(samples);
  return samples.at(std::min(samples.size() * percent / 100, samples.size() - 1));
}

// As a JSON object.
inline std::string Summary(const Samples& samples) {
  const auto at = [&](size_t percent) { return Decimal{Percentile(samples, percent), 2}; };
  return Text("{\"p50\": ", at(50), ", \"p90\": ", at(90), ", \"p99\": ", at(99),
              ", \"max\": ", at(100), "}");
}

}  // namespace citygen::load
