// What the handler of a call is given.

#pragma once

#include <memory>

#include "core/materials/material_library.h"
#include "server/rpc/access.h"
#include "server/rpc/call.h"
#include "server/session/cities.h"

namespace citygen::server {

struct Exchange {
  // The call's city, as Cities::Open. A call opens no more than one.
  absl::StatusOr<SessionPtr> Open(const std::string& id,
                                  Cities::Freshness freshness = Cities::Freshness::kNewest) const {
    return cities.Open(id, freshness, visit, job);
  }
  absl::StatusOr<SessionPtr> OpenToRead(const std::string& id, uint64_t revision) const {
    return cities.OpenToRead(id, revision, visit, job);
  }

  // Ends a unary call. The result is always OK, for the handler to return.
  absl::Status Reply(const google::protobuf::Message& response) const;

  // Sends one message of a stream, and waits until the network has taken it.
  absl::Status Send(const google::protobuf::Message& response) const;

  Context& context;
  Cities& cities;
  MaterialLibrary& materials;
  std::shared_ptr<Call> call;
  const Caller& caller;
  Clock::time_point arrived;
  Job& job;
  Cities::Visit& visit;
};

// Where a slice starts. Every slice of a reply is of one revision.
struct SliceToken {
  // An empty token is the first slice of the newest revision.
  static absl::StatusOr<SliceToken> Parse(const std::string& token, CityKey city);

  // Fills `slice` from `whole`, and returns the token of the next, or an empty one.
  std::string Fill(const google::protobuf::Message& whole, google::protobuf::Message& slice) const;

  CityKey city{};
  uint64_t revision = 0;
  uint64_t item = 0;
};

}  // namespace citygen::server
