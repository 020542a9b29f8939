// What an endless city has before any edit. A Network lies over it, and holds only the differences.

#pragma once

#include <memory>
#include <vector>

#include "core/network/network.h"

namespace citygen {

// Safe to use from any thread.
class GeneratedNetwork {
 public:
  virtual ~GeneratedNetwork() = default;

  // Metres between junctions, roughly.
  virtual double spacing() const = 0;

  // Null for an id that is not generated.
  virtual std::shared_ptr<const NodeEntry> Node(NodeId id) const = 0;
  virtual std::shared_ptr<const RoadEntry> Road(RoadId id) const = 0;
  virtual std::shared_ptr<const CellEntry> Cell(CellId id) const = 0;
  virtual std::shared_ptr<const Flanks> FlanksOf(RoadId id) const = 0;

  // As Network's.
  virtual std::vector<NodeId> NodesIn(const Box& box) const = 0;
  virtual std::vector<RoadId> RoadsNear(const Box& box) const = 0;
  virtual std::vector<CellId> CellsIn(const Box& box) const = 0;
};

}  // namespace citygen
