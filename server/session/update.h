// The messages that take a watcher from what it holds to one revision. Immutable, and shared by
// all watchers in the same position.

#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "server/base/stream.h"
#include "server/session/listing.h"
#include "server/session/view.h"

namespace citygen::server {

struct Frame;

// What a watcher holds.
struct Position {
  ListingPtr chunks;      // Null until it has been told to drop whatever it had.
  uint64_t revision = 0;  // Of its document; 0 for none.

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the comparison with 0 for a pointer.
  friend auto operator<=>(const Position&, const Position&) = default;
};

struct Update {
  struct Part {
    Wire message;
    std::vector<Listing::Entry> completed;
    std::vector<std::string> removed;
    bool continues = false;  // The next part has the rest of a chunk or of the document.
  };

  // Encodes the chunks that nobody has asked for yet, so it may take long.
  static std::shared_ptr<const Update> Make(const Frame& frame, const Position& from,
                                            const View& view);

  // For a watcher that started at `from` and has been given `sent` parts: only those that it needs
  // to reach the end of a chunk. The result has no commit, unless that comes with them.
  std::shared_ptr<const Update> CutShort(const Position& from, size_t sent) const;

  std::vector<Part> parts;
  Position result;
  bool commits = true;
};

}  // namespace citygen::server
