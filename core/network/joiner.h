#pragma once

#include <set>
#include <vector>

#include "absl/status/status.h"
#include "citygen/v1/edit.pb.h"
#include "core/network/contact.h"
#include "core/network/network.h"

namespace citygen {

// Adds to a network and makes it planar again, by splitting roads. A split road keeps its course,
// and its first half keeps its id. Cells are left to UpdateCells.
class Joiner {
 public:
  explicit Joiner(Network& network) : network_(network) {}

  // The nearest node within `snap_distance`; else a new one, on the nearest road if one is as near.
  NodeId Place(Vec2 p, double snap_distance);

  // Gives `node` the junction that splitting `road` at it makes.
  void Attach(NodeId node, RoadId road);

  // Leads the road through the nodes within `snap_distance` of its way.
  void Add(const v1::Road& record, double snap_distance);

  // Makes a junction at every contact of what was added. The network is sound again if this
  // succeeds.
  absl::Status Settle();

  void Note(v1::SnapKind kind, NodeId node, RoadId road = {});
  const std::vector<v1::Snap>& snaps() const { return snaps_; }

 private:
  // Returns the second half. With `bend`, the halves lean towards the node along all their length.
  RoadId Split(RoadId id, NodeId node, bool bend = false);
  void Resolve(const PlottedRoad& road, const Contact& contact);
  bool Straighten(RoadId id);
  void Release(RoadId id);

  Network& network_;
  std::set<RoadId> unchecked_;
  std::set<RoadId> added_;     // With their parts.
  std::set<RoadId> reshaped_;  // Split or straightened.
  std::vector<v1::Snap> snaps_;
};

}  // namespace citygen
