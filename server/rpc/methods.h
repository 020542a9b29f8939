// The table of CityService's calls: who may make each, and where it runs.

#pragma once

#include <span>
#include <string>
#include <string_view>

#include "server/rpc/exchange.h"

namespace citygen::server {

enum class Pace {
  kQuick,
  kSlow,      // May generate, or load a revision.
  kTransfer,  // Waits for the peer too, and counts against max-exports.
  kWatch,     // Has no end, and counts against max-watchers.
};

// What the log says of a request.
struct Subject {
  std::string city;
  std::string request_id;
};

struct Method {
  std::string_view name;
  Role role;
  Pace pace;
  // Parses the request, fills in `subject`, checks the caller's right to its city, and handles it.
  absl::Status (*run)(const Exchange& exchange, Subject& subject);
  int city_field;  // The number of the request's `city_id`; 0 if it has none.

  // Without parsing the rest of the request. Empty if it names none.
  std::string CityOf(const std::string& request) const;
};

std::span<const Method> Methods();

// Null for a call that has no entry.
const Method* FindMethod(std::string_view name);

}  // namespace citygen::server
