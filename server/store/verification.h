// Reads all of a store, and says what is damaged and what that costs.

#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "server/store/tables.h"

namespace citygen::server {

struct Verification {
  uint64_t cities = 0;
  uint64_t revisions = 0;
  uint64_t assets = 0;
  uint64_t unsealed_records = 0;    // They have no checksum to be checked by.
  std::vector<std::string> faults;  // A line each, for people.
};

// Of one consistent state of a store, which may be in use. It writes nothing.
absl::StatusOr<Verification> Verify(Tables& tables);

}  // namespace citygen::server
