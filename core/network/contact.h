// The test of planarity. A network is sound when no node and no road has a contact.

#pragma once

#include <optional>

#include "absl/status/status.h"
#include "core/network/network.h"

namespace citygen {

struct Contact {
  enum Kind {
    kNode,      // The road passes too near `node`.
    kTwin,      // `road` joins the same nodes by the same way.
    kCrossing,  // It touches `road`, which may be itself, other than at a common end.
  };
  Kind kind = kNode;
  NodeId node{};
  RoadId road{};
  Vec2 at;
  // For a road that crosses itself, a point on the loop.
  Vec2 loop;
};

// Of the first kind that there is. `road` need not be in the network; one of its id is ignored.
std::optional<Contact> FindContact(const Network& network, const PlottedRoad& road);

// FAILED_PRECONDITION, saying what the road would touch and where.
absl::Status Refusal(RoadId road, const Contact& contact);

// Fails if the node is too near another, or a road that does not end at it.
absl::Status CheckNodeIsClear(const Network& network, NodeId id);

// Fails if the road is too long.
absl::Status CheckRoadLength(const Network& network, const v1::Road& record);

}  // namespace citygen
