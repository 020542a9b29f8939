// The sending side of a call, with no sign of gRPC.

#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"

namespace citygen::server {

// A serialised message in pieces that others own, so that any number of streams can send the same
// chunk without copying it.
struct Wire {
  struct Piece {
    std::string_view bytes;
    std::shared_ptr<const void> owner;
  };

  Wire() = default;
  explicit Wire(std::string bytes) { Append(std::move(bytes)); }

  void Append(std::string bytes) {
    auto owner = std::make_shared<const std::string>(std::move(bytes));
    Append(*owner, owner);
  }
  void Append(std::string_view bytes, std::shared_ptr<const void> owner) {
    pieces.push_back({bytes, std::move(owner)});
    size += bytes.size();
  }

  std::vector<Piece> pieces;
  size_t size = 0;
};

// Safe to use from any thread, also after the peer has gone. Callbacks run on a network thread,
// never inside a call to the stream, and must not block.
class Stream {
 public:
  virtual ~Stream() = default;

  // One at a time. `done` is told whether the network took the message. If the stream has already
  // ended, the result is false and `done` is never called.
  virtual bool Write(const Wire& message, std::function<void(bool)> done) = 0;

  // Ends the stream after any write under way. Only the first call counts.
  virtual void Finish(const absl::Status& status) = 0;

  // Ends it now, without waiting for the peer to read.
  virtual void Abort() = 0;

  // Calls `closed` once the stream has ended, for whatever reason. False if it has already.
  virtual bool OnClosed(std::function<void()> closed) = 0;
};

}  // namespace citygen::server
