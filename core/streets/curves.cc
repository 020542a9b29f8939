#include "core/streets/curves.h"

#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

constexpr double kPieceTurn = Radians(9);
constexpr double kShortestPiece = 5;  // Metres.

class Curver {
 public:
  Curver(const StreetGraph& graph, const Barriers& barriers, double width, double smoothing)
      : graph_(graph),
        barriers_(barriers),
        width_(width),
        smoothing_(smoothing),
        grid_(barriers.bounds(), 64) {
    for (const StreetGraph::Edge& edge : graph.edges()) {
      const Vec2 a = graph.Place(edge.a);
      const Vec2 b = graph.Place(edge.b);
      courses_.push_back({a, b});
      grid_.Add(Box::Of(a, b).Grown(Distance(a, b) / 3));
    }
  }

  std::vector<Polyline> Run() && {
    for (uint32_t e = 0; e < courses_.size(); ++e) {
      Polyline curve = Curve(e);
      if (!curve.empty() && HasRoom(e, curve)) courses_[e] = std::move(curve);
    }
    return std::move(courses_);
  }

 private:
  Vec2 Chord(uint32_t edge, uint32_t node) const {
    return Unit(graph_.Place(graph_.edges()[edge].Other(node)) - graph_.Place(node));
  }

  uint32_t MostOpposite(uint32_t edge, uint32_t node) const {
    return std::ranges::min(graph_.nodes()[node].edges, {}, [&](uint32_t other) {
      return Dot(Chord(other, node), Chord(edge, node));
    });
  }

  Vec2 Tangent(uint32_t edge, uint32_t node, Vec2 wish) const {
    const Vec2 chord = Chord(edge, node);
    if (graph_.nodes()[node].joins) return chord;
    if (Dot(wish, chord) > 0.75) return wish;
    if (smoothing_ == 0) return chord;
    const uint32_t onward = MostOpposite(edge, node);
    const double sharpest = graph_.nodes()[node].edges.size() == 2 ? 0.2 : -0.6;
    if (MostOpposite(onward, node) != edge || Dot(chord, Chord(onward, node)) > sharpest) {
      return chord;
    }
    return Unit(Lerp(chord, Unit(chord - Chord(onward, node)), smoothing_));
  }

  // Empty if the edge is as good as straight.
  Polyline Curve(uint32_t e) const {
    const StreetGraph::Edge& edge = graph_.edges()[e];
    const Vec2 a = graph_.Place(edge.a);
    const Vec2 b = graph_.Place(edge.b);
    const Vec2 from_a = Tangent(e, edge.a, edge.leaves_a);
    const Vec2 from_b = Tangent(e, edge.b, edge.leaves_b);
    const double length = Distance(a, b);
    const double turn = std::abs(Turn(from_a, b - a)) + std::abs(Turn(from_b, a - b));
    const int pieces = static_cast<int>(std::min(turn / kPieceTurn + 1.4, length / kShortestPiece));
    if (pieces < 2) return {};
    const Vec2 near_a = a + from_a * (length / 3);
    const Vec2 near_b = b + from_b * (length / 3);
    Polyline curve = {a};
    for (int i = 1; i < pieces; ++i) {
      const double t = static_cast<double>(i) / pieces;
      const Vec2 middle = Lerp(near_a, near_b, t);
      curve.push_back(
          Snap(Lerp(Lerp(Lerp(a, near_a, t), middle, t), Lerp(middle, Lerp(near_b, b, t), t), t)));
    }
    curve.push_back(b);
    return curve;
  }

  // Streets from one node must part at once, and not meet again.
  bool Diverge(Polyline one, Polyline other, Vec2 node) const {
    if (one.front() != node) std::ranges::reverse(one);
    if (other.front() != node) std::ranges::reverse(other);
    if (Dot(Unit(one[1] - node), Unit(other[1] - node)) > 0.82) return false;
    for (size_t i = 1; i < one.size(); ++i) {
      for (size_t j = i == 1 ? 2 : 1; j < other.size(); ++j) {
        if (DistanceBetweenSegments(one[i - 1], one[i], other[j - 1], other[j]) < 2) return false;
      }
    }
    return true;
  }

  bool KeepsAway(const Polyline& one, const Polyline& other) const {
    const double gap = width_ + kLeastGap;
    const Box near = Bounds(other).Grown(gap);
    for (size_t i = 1; i < one.size(); ++i) {
      if (!near.Meets(Box::Of(one[i - 1], one[i]))) continue;
      for (size_t j = 1; j < other.size(); ++j) {
        if (DistanceBetweenSegments(one[i - 1], one[i], other[j - 1], other[j]) < gap) return false;
      }
    }
    return true;
  }

  bool HasRoom(uint32_t e, const Polyline& curve) const {
    const StreetGraph::Edge& edge = graph_.edges()[e];
    // Only an edge's second node can be on a primary road.
    const StreetGraph::Node& end = graph_.nodes()[edge.b];
    std::optional<Barriers::Hit> join;
    if (end.joins) join = {end.joins, end.at};
    bool room = !join || Barriers::MayJoin(curve[curve.size() - 2], *join, width_);
    for (size_t i = 1; room && i < curve.size(); ++i) {
      room = barriers_.AreClear(curve[i - 1], curve[i], width_, join);
    }
    grid_.Near(Bounds(curve).Grown(width_ + kLeastGap), [&](uint32_t o) {
      if (!room || o == e) return;
      const StreetGraph::Edge& other = graph_.edges()[o];
      if (other.a == edge.a || other.b == edge.a) {
        room = Diverge(curve, courses_[o], curve.front());
      } else if (other.a == edge.b || other.b == edge.b) {
        room = Diverge(curve, courses_[o], curve.back());
      } else {
        room = KeepsAway(curve, courses_[o]);
      }
    });
    return room;
  }

  const StreetGraph& graph_;
  const Barriers& barriers_;
  double width_;
  double smoothing_;
  std::vector<Polyline> courses_;
  BoxGrid grid_;  // Of all that each edge's curve could cover.
};

}  // namespace

std::vector<Polyline> CurveEdges(const StreetGraph& graph, const Barriers& barriers, double width,
                                 double smoothing) {
  return Curver(graph, barriers, width, smoothing).Run();
}

}  // namespace citygen
