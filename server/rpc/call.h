#pragma once

#include <atomic>
#include <string>
#include <string_view>

#include "server/base/stream.h"

namespace citygen::server {

// One unary or server-streaming call, whose request has arrived.
class Call : public Stream {
 public:
  // Such as "GetCity".
  virtual const std::string& method() const = 0;
  virtual const std::string& request() const = 0;

  // Metadata; empty if absent.
  virtual const std::string& authorization() const = 0;
  virtual const std::string& claimed_author() const = 0;

  // Set once nobody is listening any more.
  virtual const std::atomic<bool>& closed() const = 0;

  // Ends a unary call well.
  virtual void Reply(const Wire& message) = 0;

  // `ended` is told the outcome, once, on whichever thread decides it. Set it before all else.
  virtual void OnOutcome(std::function<void(const absl::Status&)> ended) = 0;
};

}  // namespace citygen::server
