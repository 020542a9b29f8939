#include "core/streets/street_graph.h"

#include "citygen/v1/params.pb.h"
#include "core/geometry/predicates.h"
#include "core/streets/road_profile.h"

namespace citygen {
namespace {

bool IsOpenAngle(Vec2 u, Vec2 v) {
  return Dot(u, v) <= 0 || std::abs(Cross(u, v)) >= kSharpestSine * Length(u) * Length(v);
}

}  // namespace

StreetGraph::StreetGraph(const Barriers& barriers, const Terrain& terrain,
                         const v1::StreetParams& params, const std::atomic<bool>* cancel)
    : barriers_(barriers),
      terrain_(terrain),
      params_(params),
      cancel_(cancel),
      shortest_(std::max(12.0, 1.8 * params.width())),
      verge_(params.width() / 2 + std::max(8.0, 0.55 * params.snap_size())),
      nodes_(1),
      grid_(barriers.bounds(), std::max(48.0, params.segment_size())),
      parts_(1) {}

bool StreetGraph::IsGentle(Vec2 p) const {
  constexpr double kStep = 10;
  const double height = terrain_.Height(p);
  const Vec2 rise = {terrain_.Height(p + Vec2{kStep, 0}) - height,
                     terrain_.Height(p + Vec2{0, kStep}) - height};
  // A street may run across a slope that it could not climb.
  return Length(rise) <= 3 * params_.max_grade() * kStep;
}

std::optional<uint32_t> StreetGraph::Seed(Vec2 p, double clearance) {
  if (cancelled()) return std::nullopt;
  p = Snap(p);
  clearance = std::max(clearance, shortest_);
  bool open = true;
  grid_.Near(Box{p, p}.Grown(clearance), [&](uint32_t e) {
    open = open && DistanceToSegment(Place(edges_[e].a), Place(edges_[e].b), p) >= clearance;
  });
  if (!open || barriers_.Nearest(p, verge_) || !IsGentle(p) || !barriers_.IsDryLand(p)) {
    return std::nullopt;
  }
  return AddNode(At(p, Snap(DryHeight(terrain_, p))), nullptr);
}

StreetGraph::Target StreetGraph::OnEdge(uint32_t edge, double fraction) const {
  const Edge& e = edges_[edge];
  const Vec3 at = Lerp(nodes_[e.a].at, nodes_[e.b].at, fraction);
  const uint32_t end = fraction < 0.5 ? e.a : e.b;
  const double room = shortest_ + (nodes_[end].joins ? nodes_[end].joins->half_width : 0);
  if (Distance(at.xy(), Place(end)) < room) return {nodes_[end].at, end};
  return {At(Snap(at.xy()), Snap(at.z)), {}, edge};
}

// Kelly's three tests: a node near the segment, a street across it, a street near its end.
std::optional<StreetGraph::Target> StreetGraph::Snapped(const Proposal& proposal) const {
  const Vec2 a = Place(proposal.from);
  const Vec2 b = Snap(proposal.to);
  const Vec2 heading = Unit(b - a);
  const double snap = proposal.snap;
  const Vec2 beyond = Snap(b + heading * snap);
  struct Event {
    double rank = kInfinity;
    uint32_t what = 0;
    double fraction = 0;
  };
  Event node;
  Event across;
  Event near_end = {snap};
  grid_.Near(Box::Of(a, b).Grown(snap), [&](uint32_t e) {
    const Edge& edge = edges_[e];
    for (const uint32_t end : {edge.a, edge.b}) {
      const double ahead = Dot(Place(end) - a, heading);
      if (ahead > 0.3 * snap && ahead < node.rank && !nodes_[end].joins &&
          DistanceToSegment(a, b, Place(end)) < snap) {
        node = {ahead, end};
      }
    }
    if (edge.a == proposal.from || edge.b == proposal.from) return;
    const Vec2 c = Place(edge.a);
    const Vec2 d = Place(edge.b);
    if (SegmentsCross(a, beyond, c, d)) {
      const double fraction = CrossingFraction(c, d, a, beyond);
      const double ahead = Dot(Lerp(c, d, fraction) - a, heading);
      if (ahead < across.rank) across = {ahead, e, fraction};
    }
    if (const double gap = DistanceToSegment(c, d, b); gap < near_end.rank) {
      near_end = {gap, e, NearestFraction(c, d, b)};
    }
  });

  const double reach = Distance(a, b) + 2 * verge_;
  const auto hit = barriers_.FirstOnWay(a, Snap(a + heading * reach));
  const double hit_ahead = hit ? Dot(hit->at.xy() - a, heading) : kInfinity;
  if (node.rank < std::min(across.rank + snap / 2, hit_ahead)) {
    return Target{nodes_[node.what].at, node.what};
  }
  if (across.rank < hit_ahead) return OnEdge(across.what, across.fraction);
  const auto close = barriers_.Nearest(b, verge_);
  if (hit && (close || hit_ahead <= Distance(a, b))) return Target{hit->at, {}, {}, hit->barrier};
  if (close) {
    if (Dot(Unit(close->at.xy() - a), heading) < 0.9) return std::nullopt;
    return Target{close->at, {}, {}, close->barrier};
  }
  if (near_end.rank < snap) return OnEdge(near_end.what, near_end.fraction);
  if (!IsGentle(b)) return std::nullopt;
  return Target{At(b, Snap(DryHeight(terrain_, b)))};
}

bool StreetGraph::IsSound(uint32_t from, const Target& target) const {
  const Vec3 start = nodes_[from].at;
  const Vec2 a = start.xy();
  const Vec2 b = target.at.xy();
  const double length = Distance(a, b);
  if (length < shortest_ || (target.node && nodes_[*target.node].joins)) return false;
  if (std::abs(target.at.z - start.z) > params_.max_grade() * length) return false;

  const double gap = params_.width() + kLeastGap;
  bool clear = true;
  grid_.Near(Box::Of(a, b).Grown(gap), [&](uint32_t e) {
    if (!clear) return;
    const Edge& edge = edges_[e];
    const Vec2 c = Place(edge.a);
    const Vec2 d = Place(edge.b);
    if (edge.a == from || edge.b == from) {
      clear = IsOpenAngle(b - a, Place(edge.Other(from)) - a);
    } else if (target.node == edge.a || target.node == edge.b) {
      clear = IsOpenAngle(a - b, Place(edge.Other(*target.node)) - b);
    } else if (target.edge == e) {
      clear = IsOpenAngle(a - b, c - b) && IsOpenAngle(a - b, d - b);
    } else {
      clear = DistanceBetweenSegments(a, b, c, d) >= gap;
    }
  });
  if (!clear) return false;

  std::optional<Barriers::Hit> join;
  if (target.barrier) join = {target.barrier, target.at};
  if (join && !Barriers::MayJoin(a, *join, params_.width())) return false;
  const double hump = terrain_.Height(Lerp(a, b, 0.5)) - (start.z + target.at.z) / 2;
  return std::abs(hump) <= 2.5 + params_.max_grade() * length / 3 &&
         barriers_.AreClear(a, b, params_.width(), join);
}

uint32_t StreetGraph::AddNode(Vec3 at, const Barrier* joins) {
  parts_.push_back(joins ? 0 : nodes_.size());
  Node& node = nodes_.emplace_back();
  node.at = at;
  node.joins = joins;
  return nodes_.size() - 1;
}

void StreetGraph::AddEdge(const Edge& edge) {
  nodes_[edge.a].edges.push_back(edges_.size());
  nodes_[edge.b].edges.push_back(edges_.size());
  edges_.push_back(edge);
  grid_.Add(Box::Of(Place(edge.a), Place(edge.b)));
  const uint32_t first = PartOf(edge.a);
  const uint32_t second = PartOf(edge.b);
  parts_[std::max(first, second)] = std::min(first, second);
}

uint32_t StreetGraph::PartOf(uint32_t node) {
  while (parts_[node] != node) node = parts_[node] = parts_[parts_[node]];
  return node;
}

uint32_t StreetGraph::Commit(const Proposal& proposal, const Target& target) {
  const uint32_t end = target.node ? *target.node : AddNode(target.at, target.barrier);
  if (target.edge) {
    const Edge whole = edges_[*target.edge];
    auto& far_edges = nodes_[whole.b].edges;
    far_edges.erase(std::ranges::find(far_edges, *target.edge));
    edges_[*target.edge] = {whole.a, end, whole.leaves_a, {}};
    nodes_[end].edges.push_back(*target.edge);
    parts_[end] = PartOf(whole.a);
    AddEdge({end, whole.b, {}, whole.leaves_b});
  }
  AddEdge({proposal.from, end, proposal.leaves, -proposal.arrives});
  return end;
}

std::optional<uint32_t> StreetGraph::Extend(const Proposal& proposal) {
  if (cancelled()) return std::nullopt;
  const std::optional<Target> target = Snapped(proposal);
  if (!target || !IsSound(proposal.from, *target)) return std::nullopt;
  if (!target->node && !target->edge && !target->barrier) return Commit(proposal, *target);

  // One draw for a pair of nodes, whichever of them proposes.
  const Key key = target->node ? Key()
                                     .With(std::min(Place(proposal.from), target->at.xy()))
                                     .With(std::max(Place(proposal.from), target->at.xy()))
                               : proposal.key;
  const double chance =
      target->barrier
          ? params_.access()
          : key.With("share").Deviate(params_.connectivity(), params_.connectivity_deviance());
  if (key.With("join").Chance(chance)) {
    Commit(proposal, *target);
  } else {
    refused_.push_back(proposal);
  }
  return std::nullopt;
}

void StreetGraph::Connect() {
  const auto stranded = [this] {
    return std::ranges::any_of(edges_, [this](const Edge& edge) { return PartOf(edge.a) != 0; });
  };
  if (!stranded()) return;
  for (const Proposal& proposal : refused_) {
    const std::optional<Target> target = Snapped(proposal);
    if (!target || !(target->node || target->edge || target->barrier)) continue;
    const uint32_t reached = target->edge ? edges_[*target->edge].a : target->node.value_or(0);
    if (PartOf(proposal.from) != PartOf(reached) && IsSound(proposal.from, *target)) {
      Commit(proposal, *target);
    }
  }
  const std::vector<Edge> all = std::exchange(edges_, {});
  for (Node& node : nodes_) node.edges.clear();
  grid_ = BoxGrid(barriers_.bounds(), params_.segment_size());
  for (const Edge& edge : all) {
    if (PartOf(edge.a) == 0) AddEdge(edge);
  }
}

}  // namespace citygen
