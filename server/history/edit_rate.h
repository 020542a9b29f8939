#pragma once

#include <algorithm>
#include <map>
#include <string>

#include "server/base/clock.h"

namespace citygen::server {

// Limits each author to a rate, in bursts of up to one second's worth.
class EditRate {
 public:
  explicit EditRate(uint64_t per_second)
      : cost_(Clock::duration(kBurst) / static_cast<int64_t>(per_second)) {}

  bool Admit(const std::string& author, Clock::time_point now) {
    Clock::time_point& paid_off = paid_off_[author];
    const Clock::time_point next = std::max(paid_off, now) + cost_;
    if (next > now + kBurst) return false;
    paid_off = next;
    return true;
  }

  // Forgets the authors who owe nothing.
  void Tick(Clock::time_point now) {
    std::erase_if(paid_off_, [now](const auto& item) { return item.second <= now; });
  }

 private:
  static constexpr std::chrono::seconds kBurst{1};

  const Clock::duration cost_;
  std::map<std::string, Clock::time_point> paid_off_;
};

}  // namespace citygen::server
