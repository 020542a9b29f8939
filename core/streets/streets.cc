#include "core/streets/streets.h"

#include <algorithm>

#include "citygen/v1/params.pb.h"

#include "core/geometry/predicates.h"
#include "core/streets/curves.h"
#include "core/streets/kerb_corners.h"
#include "core/streets/pattern.h"
#include "core/streets/road_profile.h"

namespace citygen {
namespace {

void RunPattern(const PatternInput& input, StreetGraph& graph) {
  switch (input.params.pattern()) {
    case v1::STREET_PATTERN_GROWTH:
      return GrowFromAnchor(input, graph);
    case v1::STREET_PATTERN_BOUNDARY_GROWTH:
      return GrowFromBoundary(input, graph);
    case v1::STREET_PATTERN_TENSOR:
      return FollowTensorField(input, graph);
    case v1::STREET_PATTERN_VORONOI:
      return FollowVoronoiEdges(input, graph);
    default:
      return;
  }
}

// Makes a street of each edge of the graph.
class Surveyor {
 public:
  Surveyor(const StreetGraph& graph, std::vector<Polyline> courses, const Terrain& terrain,
           const v1::CellParams& params)
      : graph_(graph),
        courses_(std::move(courses)),
        terrain_(terrain),
        params_(params),
        width_(params.streets().width()),
        section_(MakeCrossSection(params.streets().cross_section())) {}

  Streets Run(const Barriers& barriers) && {
    for (uint32_t e = 0; e < courses_.size(); ++e) {
      for (const uint32_t node : {graph_.edges()[e].a, graph_.edges()[e].b}) {
        if (const Barrier* road = graph_.nodes()[node].joins) {
          streets_.joins.push_back({road->road->id, graph_.nodes()[node].at});
        } else if (graph_.nodes()[node].edges.size() == 1) {
          AddTurningCircle(graph_.Place(node), e, barriers);
        }
      }
      AddStreet(e);
    }
    AddWalks();
    return std::move(streets_);
  }

 private:
  // The second point of the edge, seen from the node.
  Vec2 Toward(uint32_t edge, uint32_t node) const {
    const Polyline& course = courses_[edge];
    return graph_.edges()[edge].a == node ? course[1] : course[course.size() - 2];
  }

  void AddTurningCircle(Vec2 centre, uint32_t edge, const Barriers& barriers) {
    const double radius = params_.streets().turning_circle_radius();
    if (radius <= width_ / 2 + 0.5 || PolylineLength(courses_[edge]) < 2 * radius + width_ ||
        barriers.Nearest(centre, radius + kLeastGap)) {
      return;
    }
    streets_.turning_circles.push_back(centre);
    streets_.turning_radius = radius;
  }

  RoadwayEnd EndAt(uint32_t edge, uint32_t node) const {
    const StreetGraph::Node& at = graph_.nodes()[node];
    const Vec2 own = Unit(Toward(edge, node) - at.at.xy());
    const double half = width_ / 2;
    // How far along the kerb straightens out, beside a road of `other_half` in direction `other`.
    const auto clears = [&](Vec2 other, double other_half) {
      const double cosine = Dot(own, other);
      if (cosine < -0.85) return 0.0;
      const double corner = (other_half + half * cosine) / std::abs(Cross(own, other));
      return corner + KerbCutback(cosine, params_.blocks()) + 0.4;
    };
    double junction = 0;
    if (at.joins) {
      const Vec2 road = Unit(at.joins->b.xy() - at.joins->a.xy());
      junction = std::max(clears(road, at.joins->half_width), clears(-road, at.joins->half_width));
    } else if (at.edges.size() == 1) {
      junction = std::max(0.5, params_.streets().turning_circle_radius() + 2);
    }
    for (const uint32_t other : at.edges) {
      if (other == edge) continue;
      junction = std::max(junction, clears(Unit(Toward(other, node) - at.at.xy()), half));
    }
    // In steps, so that a slight turn of one street leaves the others at its junction as they were.
    constexpr double kStep = 0.25;  // Metres.
    junction = RoundToWhole(junction / kStep + 0.37) * kStep;
    const bool busy = width_ >= 7 && params_.blocks().footpath_width() >= 2.2;
    return {junction, busy && (at.joins || at.edges.size() > 2)};
  }

  void AddStreet(uint32_t e) {
    const StreetGraph::Edge& edge = graph_.edges()[e];
    Roadway street = RoadwayAlong(courses_[e], width_);
    const RoadwayEnd first = EndAt(e, edge.a);
    const RoadwayEnd last = EndAt(e, edge.b);
    MarkEnds(street, first, last);
    street.section = section_;

    // Junctions are level for as much of their length as the grade limit leaves.
    const Vec3 a = graph_.nodes()[edge.a].at;
    const Vec3 b = graph_.nodes()[edge.b].at;
    const double length = street.length();
    const double ramp = std::abs(b.z - a.z) / (1.25 * params_.streets().max_grade());
    const double level = std::clamp(
        (length - std::max(ramp, length / 4)) / (first.junction + last.junction + 1e-3), 0.0, 1.0);
    const double start = level * first.junction;
    const double end = length - level * last.junction;
    for (Station& station : street.stations) {
      station.at.z =
          Snap(Lerp(a.z, b.z, std::clamp((station.along - start) / (end - start), 0.0, 1.0)));
    }
    street.stations.front().at.z = a.z;
    street.stations.back().at.z = b.z;
    FollowGround(street);
    streets_.streets.push_back(std::move(street));
  }

  // Bends a long straight stretch toward a hump or dip that it would otherwise cut through.
  void FollowGround(Roadway& street) const {
    constexpr double kLongStretch = 50;  // Metres.
    constexpr double kLeastHump = 0.8;
    for (size_t i = 1; i < street.stations.size();) {
      const Station a = street.stations[i - 1];
      const Station b = street.stations[i];
      const double length = b.along - a.along;
      const Vec3 middle = Lerp(a.at, b.at, 0.5);
      const double hump = length < kLongStretch ? 0 : DryHeight(terrain_, middle.xy()) - middle.z;
      const double spare = (params_.streets().max_grade() * length - std::abs(b.at.z - a.at.z)) / 2;
      if (std::min(std::abs(hump), spare) < kLeastHump) {
        ++i;
        continue;
      }
      street.stations[AddStation(street, a.along + length / 2, 1)].at.z =
          Snap(middle.z + std::clamp(0.8 * hump, -spare, spare));
    }
  }

  // Keeping a face on the left means taking the next edge clockwise at each node.
  uint32_t NextEdge(uint32_t edge, uint32_t node) const {
    auto around = graph_.nodes()[node].edges;
    std::ranges::sort(around, [&](uint32_t x, uint32_t y) {
      return TurnsEarlier(graph_.Place(node), Toward(x, node), Toward(y, node));
    });
    return around[Previous(std::ranges::find(around, edge) - around.begin(), around.size())];
  }

  void AddWalks() {
    std::vector<char> walked(2 * courses_.size());
    for (uint32_t start = 0; start < walked.size(); ++start) {
      if (walked[start]) continue;
      auto& walk = streets_.walks.emplace_back();
      for (uint32_t side = start; !walked[side];) {
        walked[side] = true;
        const bool forward = side % 2 == 0;
        walk.push_back({side / 2, forward});
        const uint32_t node = forward ? graph_.edges()[side / 2].b : graph_.edges()[side / 2].a;
        const uint32_t next = NextEdge(side / 2, node);
        side = 2 * next + (graph_.edges()[next].a == node ? 0 : 1);
      }
    }
  }

  const StreetGraph& graph_;
  std::vector<Polyline> courses_;
  const Terrain& terrain_;
  const v1::CellParams& params_;
  double width_;
  CrossSection section_;
  Streets streets_;
};

}  // namespace

Streets LayStreets(const CellBoundary& boundary, const Terrain& terrain,
                   const v1::CellParams& params, Key key, Vec2 anchor, Vec2 direction,
                   const std::atomic<bool>* cancel) {
  const v1::StreetParams& own = params.streets();
  if (boundary.carriageway.rims.empty() || own.pattern() == v1::STREET_PATTERN_NONE) return {};
  const Barriers barriers(boundary);
  StreetGraph graph(barriers, terrain, own, cancel);
  RunPattern({barriers, terrain, own, key, anchor, direction}, graph);
  if (graph.cancelled()) return {};
  graph.Connect();
  return Surveyor(graph, CurveEdges(graph, barriers, own.width(), own.smoothing()), terrain, params)
      .Run(barriers);
}

}  // namespace citygen
