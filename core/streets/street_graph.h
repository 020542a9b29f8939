// The secondary streets of one cell, as a pattern lays them.
//
// A pattern only proposes segments. The graph snaps them and refuses any that would be unsound, so
// whatever the pattern does, streets meet only at nodes and at 40 degrees or more, keep clear of
// each other, of primary roads and of water, and stay within the grade limit.

#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/geometry/box_grid.h"
#include "core/geometry/key.h"
#include "core/streets/barriers.h"

namespace citygen {
namespace v1 {
class StreetParams;
}

class StreetGraph {
 public:
  struct Node {
    Vec3 at;
    absl::InlinedVector<uint32_t, 4> edges;
    const Barrier* joins = nullptr;  // The piece of primary road that it lies on.
  };
  struct Edge {
    uint32_t a;
    uint32_t b;
    // The directions in which a curve should leave its ends; zero where the pattern has no wish.
    Vec2 leaves_a;
    Vec2 leaves_b;

    uint32_t Other(uint32_t node) const { return node == a ? b : a; }
  };
  struct Proposal {
    uint32_t from;
    Vec2 to;
    double snap;  // Metres within which it joins a street instead.
    Key key;
    Vec2 leaves;   // As in Edge.
    Vec2 arrives;  // The heading at `to`.
  };

  // The arguments must outlive the graph.
  StreetGraph(const Barriers& barriers, const Terrain& terrain, const v1::StreetParams& params,
              const std::atomic<bool>* cancel = nullptr);

  // From then on it takes no seed and no proposal, so that any pattern soon ends.
  bool cancelled() const { return cancel_ != nullptr && *cancel_; }

  // Starts a new part of the graph, if `p` is dry, gentle land with no street within `clearance`.
  std::optional<uint32_t> Seed(Vec2 p, double clearance);

  // Returns the new node if the segment ends in the open, from where a pattern may go on.
  std::optional<uint32_t> Extend(const Proposal& proposal);

  // Makes those joins, of the ones that chance refused, that lead a part to a primary road. Then
  // drops the parts that still reach none.
  void Connect();

  const std::vector<Node>& nodes() const { return nodes_; }
  const std::vector<Edge>& edges() const { return edges_; }
  Vec2 Place(uint32_t node) const { return nodes_[node].at.xy(); }

 private:
  // Where a proposal ends after snapping: at one of these, or in the open.
  struct Target {
    Vec3 at;
    std::optional<uint32_t> node;
    std::optional<uint32_t> edge;
    const Barrier* barrier = nullptr;
  };

  std::optional<Target> Snapped(const Proposal& proposal) const;
  Target OnEdge(uint32_t edge, double fraction) const;
  bool IsSound(uint32_t from, const Target& target) const;
  bool IsGentle(Vec2 p) const;
  uint32_t AddNode(Vec3 at, const Barrier* joins);
  void AddEdge(const Edge& edge);
  uint32_t Commit(const Proposal& proposal, const Target& target);
  uint32_t PartOf(uint32_t node);

  const Barriers& barriers_;
  const Terrain& terrain_;
  const v1::StreetParams& params_;
  const std::atomic<bool>* cancel_;
  double shortest_;  // Metres between nodes.
  double verge_;     // Metres from a node in the open to a primary road's kerb.
  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  BoxGrid grid_;                 // Of the edges.
  std::vector<uint32_t> parts_;  // Disjoint sets of nodes. Node 0 stands for the primary roads.
  std::vector<Proposal> refused_;
};

}  // namespace citygen
