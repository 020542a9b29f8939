#include "core/network/contact.h"

#include "absl/strings/str_format.h"
#include "core/document/error_detail.h"
#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"
#include "core/network/centre_line.h"
#include "core/network/generated_network.h"

namespace citygen {
namespace {

// Segments are compared in runs of this many, by their bounds first.
constexpr size_t kRun = 16;

std::vector<Box> RunBounds(std::span<const Vec2> line) {
  std::vector<Box> boxes;
  for (size_t i = 0; i + 1 < line.size(); i += kRun) {
    boxes.push_back(Bounds(line.subspan(i, std::min(kRun + 1, line.size() - i))));
  }
  return boxes;
}

// A point that the segments share, other than `joint`, an end of both at which they may meet.
std::optional<Vec2> Touch(Vec2 a, Vec2 b, Vec2 c, Vec2 d, std::optional<Vec2> joint) {
  if (!SegmentsTouch(a, b, c, d)) return std::nullopt;
  if (SegmentsCross(a, b, c, d)) {
    return Cross(b - a, d - c) == 0
               ? b
               : Lerp(a, b, std::clamp(CrossingFraction(a, b, c, d), 0.0, 1.0));
  }
  const auto lies_on = [&](Vec2 p, Vec2 from, Vec2 to) {
    return p != joint && Orient(from, to, p) == 0 && Box::Of(from, to).Contains(p);
  };
  if (lies_on(a, c, d)) return a;
  if (lies_on(b, c, d)) return b;
  if (lies_on(c, a, b)) return c;
  if (lies_on(d, a, b)) return d;
  return std::nullopt;
}

// Where segment `i` of `ours` and segment `j` of `theirs` are meant to meet.
std::optional<Vec2> Joint(const Polyline& ours, size_t i, const Polyline& theirs, size_t j) {
  if (&ours == &theirs) return j == i + 1 ? std::optional(ours[j]) : std::nullopt;
  const auto is_their_end = [&](Vec2 p) {
    return (j == 0 && p == theirs.front()) || (j + 2 == theirs.size() && p == theirs.back());
  };
  if (i == 0 && is_their_end(ours.front())) return ours.front();
  if (i + 2 == ours.size() && is_their_end(ours.back())) return ours.back();
  return std::nullopt;
}

std::optional<Contact> FindCrossing(const PlottedRoad& road, const std::vector<Box>& our_runs,
                                    const PlottedRoad& other) {
  const Polyline& ours = road.points;
  const Polyline& theirs = other.points;
  const std::vector<Box> their_runs = RunBounds(theirs);
  for (size_t u = 0; u < our_runs.size(); ++u) {
    for (size_t v = 0; v < their_runs.size(); ++v) {
      if (!our_runs[u].Meets(their_runs[v])) continue;
      for (size_t i = u * kRun; i < std::min((u + 1) * kRun, ours.size() - 1); ++i) {
        const Box box = Box::Of(ours[i], ours[i + 1]);
        if (!box.Meets(their_runs[v])) continue;
        for (size_t j = v * kRun; j < std::min((v + 1) * kRun, theirs.size() - 1); ++j) {
          if ((&road == &other && j <= i) || !box.Meets(Box::Of(theirs[j], theirs[j + 1])))
            continue;
          if (const auto at = Touch(ours[i], ours[i + 1], theirs[j], theirs[j + 1],
                                    Joint(ours, i, theirs, j))) {
            return Contact{Contact::kCrossing,
                           {},
                           other.id,
                           *at,
                           &road == &other ? ours[(i + j + 1) / 2] : *at};
          }
        }
      }
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Contact> FindContact(const Network& network, const PlottedRoad& road) {
  const std::vector<Box> runs = RunBounds(road.points);
  for (const Box& run : runs) {
    for (const NodeId id : network.NodesIn(run.Grown(kNodeClearance))) {
      const Vec2 at = network.nodes()[id].at;
      if (id != road.node_a && id != road.node_b &&
          NearestPlace(road.points, at).distance < kNodeClearance) {
        return Contact{Contact::kNode, id, {}, at};
      }
    }
  }
  for (const RoadId id : network.nodes()[road.node_a].roads) {
    const PlottedRoad& other = *network.roads()[id].plot;
    if (id != road.id && (other.node_a == road.node_b || other.node_b == road.node_b) &&
        Separation(road.points, other.points) < kTwinDistance) {
      return Contact{Contact::kTwin, {}, id, road.points[road.points.size() / 2]};
    }
  }
  if (auto contact = FindCrossing(road, runs, road)) return contact;
  for (const RoadId id : network.RoadsNear(road.bounds)) {
    if (id == road.id) continue;
    if (auto contact = FindCrossing(road, runs, *network.roads()[id].plot)) return contact;
  }
  return std::nullopt;
}

absl::Status Refusal(RoadId road, const Contact& contact) {
  const std::string what =
      contact.kind == Contact::kNode   ? absl::StrFormat("run over node %d", Raw(contact.node))
      : contact.kind == Contact::kTwin ? absl::StrFormat("lie on road %d", Raw(contact.road))
      : contact.road == road           ? "cross itself"
                                       : absl::StrFormat("cross road %d", Raw(contact.road));
  Concern concern = {.roads = {Raw(road)}, .place = contact.at};
  if (contact.kind == Contact::kNode) {
    concern.nodes.push_back(Raw(contact.node));
  } else if (contact.road != road) {
    concern.roads.push_back(Raw(contact.road));
  }
  return Concerning(concern, absl::FailedPreconditionError(
                                 absl::StrFormat("road %d would %s at (%.1f, %.1f)", Raw(road),
                                                 what, contact.at.x, contact.at.y)));
}

absl::Status CheckNodeIsClear(const Network& network, NodeId id) {
  const Vec2 at = network.nodes()[id].at;
  if (const auto node = network.NearestNode(at, kNodeSpacing, id)) {
    return Concerning({.nodes = {Raw(id), Raw(*node)}, .place = at},
                      absl::FailedPreconditionError(
                          absl::StrFormat("node %d would lie on node %d", Raw(id), Raw(*node))));
  }
  if (const auto road = network.NearestRoad(at, kNodeClearance, id)) {
    return Concerning({.nodes = {Raw(id)}, .roads = {Raw(*road)}, .place = at},
                      absl::FailedPreconditionError(
                          absl::StrFormat("node %d would lie on road %d", Raw(id), Raw(*road))));
  }
  return absl::OkStatus();
}

absl::Status CheckRoadLength(const Network& network, const v1::Road& record) {
  const double length =
      PolylineLength(LineOf(record.course(), network.nodes()[NodeId{record.node_a()}].at,
                            network.nodes()[NodeId{record.node_b()}].at));
  const double longest = network.generated() != nullptr
                             ? kMaxEndlessRoadLength * network.generated()->spacing()
                             : kMaxRoadLength;
  if (length <= longest) return absl::OkStatus();
  return Concerning(
      {.nodes = {record.node_a(), record.node_b()}},
      absl::InvalidArgumentError(absl::StrFormat(
          "the road from node %d to node %d would be %.0f m long; the allowed range is %g to %g m",
          record.node_a(), record.node_b(), length, kNodeSpacing, longest)));
}

}  // namespace citygen
