// Changes to a document as values, for undo. CityModel makes and applies them.

#pragma once

#include <cstdint>
#include <map>

#include "absl/status/status.h"
#include "citygen/v1/edit.pb.h"

namespace citygen {

// Adds up changes, such as the moves of a drag, in time proportional to their sizes.
class ChangeSum {
 public:
  // Whether `later` found the records and settings that the sum has changed as the sum left them.
  // If not, somebody else changed them in between, and reverting the total would undo that too.
  bool IsContinuedBy(const v1::CityChange& later) const;

  void Add(const v1::CityChange& later);

  // From each record's first state to its last, in order of id.
  v1::CityChange Total() const;

 private:
  std::map<uint64_t, v1::NodeChange> nodes_;
  std::map<uint64_t, v1::RoadChange> roads_;
  std::map<uint64_t, v1::CellChange> cells_;
  v1::CityChange rest_;
};

// Makes the change in a document that came from CityModel::ToProto, without plotting anything. The
// city must not be endless. DATA_LOSS if the change was not made on that document.
absl::Status ApplyChange(const v1::CityChange& change, v1::City& document);

}  // namespace citygen
