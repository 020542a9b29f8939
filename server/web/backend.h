// Calls any method of a channel with bytes, and hands the replies over one at a time.

#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "server/web/frames.h"

namespace grpc {
class Channel;
}

namespace citygen::web {

struct CallRequest {
  std::string method;
  Metadata metadata;
  std::optional<std::chrono::milliseconds> timeout;
  std::string message;
};

// A message, or else the end of the call.
struct Reply {
  Metadata headers;  // In the first reply only.
  std::optional<std::string> message;
  absl::Status status;
  Metadata trailers;
};

// Dropping a call cancels it.
class Call {
 public:
  virtual ~Call() = default;

  // `done` runs once, on the backend's thread. One at a time, and none after the end.
  virtual void Next(std::function<void(Reply)> done) = 0;

  // Brings a Next that is waiting to its end soon.
  virtual void Cancel() = 0;
};

class Backend {
 public:
  static std::unique_ptr<Backend> Create(const std::shared_ptr<grpc::Channel>& channel);

  // No Next may be waiting.
  virtual ~Backend() = default;

  // Nothing is sent before the first Next.
  virtual std::shared_ptr<Call> Prepare(const CallRequest& request) = 0;
};

}  // namespace citygen::web
