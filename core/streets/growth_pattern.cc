// Kelly's branching growth, breadth first. Each choice is keyed by the path from the seed, so what
// happens at the boundary does not reach back into the cell.

#include <deque>

#include "citygen/v1/params.pb.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"
#include "core/streets/pattern.h"

namespace citygen {
namespace {

struct Bud {
  uint32_t node;
  Vec2 heading;
  Key key;
};

void Branch(const PatternInput& input, const Bud& bud, bool is_seed, StreetGraph& graph,
            std::deque<Bud>& buds) {
  const v1::StreetParams& params = input.params;
  const double drawn = bud.key.With("degree").Deviate(params.degree(), params.degree_deviance());
  const int degree = std::max(2, static_cast<int>(RoundToWhole(drawn)));
  const double step = 2 * kPi / degree;
  const int side = bud.key.With("side").Chance(0.5) ? 1 : -1;
  // Straightest first, then to each side in turn; last comes the way back.
  for (int i = 0; i < degree - (is_seed ? 0 : 1); ++i) {
    const Key key = bud.key.With(i);
    const int place = degree / 2 + (i % 2 == 0 ? -i / 2 : (i + 1) / 2);
    const double bend = params.degree_deviance() * key.With("bend").Uniform(-0.5, 0.5) * step;
    const Vec2 heading = Unit(Rotate(-bud.heading, Direction(side * place * step + bend)));
    const double aspect = key.With("aspect").Deviate(params.aspect(), params.aspect_deviance());
    const double alignment = Dot(heading, input.direction);
    const double length =
        key.With("length").Deviate(params.segment_size(), params.segment_deviance()) *
        Lerp(1, aspect, alignment * alignment);
    const double snap = key.With("snap").Deviate(params.snap_size(), params.snap_deviance());
    const auto end = graph.Extend(
        {bud.node, graph.Place(bud.node) + heading * length, std::min(snap, 0.9 * length), key});
    if (end) buds.push_back({*end, heading, key});
  }
}

void Grow(const PatternInput& input, std::span<const Bud> seeds, StreetGraph& graph) {
  std::deque<Bud> buds;
  for (const Bud& seed : seeds) Branch(input, seed, true, graph, buds);
  for (; !buds.empty(); buds.pop_front()) Branch(input, buds.front(), false, graph, buds);
}

}  // namespace

// The anchor is the first seed. Others start wherever growth has left a wide gap, as beyond a neck,
// a river or a ridge.
void GrowFromAnchor(const PatternInput& input, StreetGraph& graph) {
  const double size = input.params.segment_size();
  const Vec2 spacing = {size * input.params.aspect(), size};
  for (const auto [column, row] : GridOver(input, spacing, 0)) {
    const Vec2 place = input.OnGrid({column * spacing.x, row * spacing.y});
    if (const auto node = graph.Seed(place, 0.9 * std::max(spacing.x, spacing.y))) {
      Grow(input, {{{*node, input.direction, input.key.With(column).With(row)}}}, graph);
    }
  }
}

// Seeds stand a segment in from the middles of the two longest roads.
void GrowFromBoundary(const PatternInput& input, StreetGraph& graph) {
  std::vector<const CellBoundary::Road*> roads;
  for (const CellBoundary::Road& road : input.barriers.boundary().roads) {
    if (road.bounds_face) roads.push_back(&road);
  }
  std::ranges::stable_sort(roads, {}, [](const auto* road) { return -road->roadway.length(); });
  const double size = input.params.segment_size();
  std::vector<Bud> seeds;
  for (const CellBoundary::Road* road : roads) {
    const auto& stations = road->roadway.stations;
    const Vec2 a = stations[stations.size() / 2 - 1].at.xy();
    const Vec2 b = stations[stations.size() / 2].at.xy();
    for (const Vec2 inward : {Left(Unit(b - a)), Left(Unit(a - b))}) {
      const Vec2 place = Lerp(a, b, 0.5) + inward * size;
      if (seeds.size() == 2 ||
          (!seeds.empty() && Distance(graph.Place(seeds[0].node), place) < 2 * size)) {
        continue;
      }
      if (const auto node = graph.Seed(place, size)) {
        seeds.push_back({*node, inward, input.key.With(Raw(road->id))});
      }
    }
  }
  Grow(input, seeds, graph);
  GrowFromAnchor(input, graph);
}

}  // namespace citygen
