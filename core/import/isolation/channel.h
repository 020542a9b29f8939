// The socket between a caller and the child that reads for it.
//
// The child says kReady. The caller sends kLimits, kJob and kArguments. The child asks for any
// files with kAsset, each answered by kBytes or kError, and ends with kBytes, kError or kNoMemory.

#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace citygen::isolation {

inline constexpr char kReaderName[] = "citygen-reader";

// Owns the socket.
class Channel {
 public:
  using Clock = std::chrono::steady_clock;
  enum class Kind : uint64_t {
    kReady,
    kLimits,
    kJob,
    kArguments,
    kAsset,
    kBytes,
    kError,
    kNoMemory
  };
  struct Frame {
    Kind kind;
    std::string bytes;

    absl::Status error() const;
  };

  explicit Channel(int socket, Clock::time_point deadline = Clock::time_point::max())
      : socket_(socket), deadline_(deadline) {}
  Channel(const Channel&) = delete;
  ~Channel();

  bool expired() const { return Clock::now() >= deadline_; }

  // These fail once the other end has gone or the deadline has passed. Send allocates nothing.
  bool Send(Kind kind, std::string_view bytes = {}) const;
  bool SendError(const absl::Status& error) const;
  std::optional<Frame> Receive(uint64_t most_bytes = UINT64_MAX) const;

 private:
  bool Await(int16_t event) const;
  bool Write(std::string_view bytes) const;
  bool Read(char* start, size_t size) const;

  int socket_;
  Clock::time_point deadline_;
};

// Pass an open socket over another. ReceiveSocket gives -1 once the sender has gone.
bool SendSocket(int over, int socket);
int ReceiveSocket(int over);

}  // namespace citygen::isolation
