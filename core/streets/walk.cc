#include "core/streets/walk.h"

#include "core/geometry/offset.h"

namespace citygen {
namespace {

// Calls `visit` with the indices of the two stations of each stretch, in the order of the walk.
template <typename Visit>
void ForEachStretch(const RoadwaySide& side, Visit visit) {
  const size_t last = side.roadway->stations.size() - 1;
  for (size_t i = 0; i < last; ++i) {
    side.forward ? visit(i, i + 1) : visit(last - i, last - i - 1);
  }
}

size_t StretchesOf(std::span<const RoadwaySide> walk) {
  size_t count = 0;
  for (const RoadwaySide& side : walk) count += side.roadway->stations.size() - 1;
  return count;
}

RailStretch StretchOf(const Roadway& roadway, size_t from, size_t to) {
  const auto& stations = roadway.stations;
  size_t first = std::min(from, to);
  const Marking marking = stations[first].onward;
  double origin = 0;
  if (marking == Marking::kCrossing) {
    while (first > 0 && stations[first - 1].onward == marking) --first;
    origin = stations[first].along;
  }
  return {marking, roadway.width, stations[from].along - origin, stations[to].along - origin,
          roadway.section};
}

}  // namespace

Ring KerbCurve(std::span<const RoadwaySide> walk) {
  Ring ring;
  std::vector<double> distances;
  ring.reserve(StretchesOf(walk));
  distances.reserve(ring.capacity());
  for (const RoadwaySide& side : walk) {
    ForEachStretch(side, [&](size_t from, size_t) {
      if (!side.roadway->stations[from].bend) return;
      ring.push_back(side.roadway->stations[from].at.xy());
      distances.push_back(side.roadway->width / 2);
    });
  }
  return OffsetCurve(ring, distances);
}

Rail CentreRail(std::span<const RoadwaySide> walk) {
  Rail rail;
  rail.reserve(StretchesOf(walk));
  for (const RoadwaySide& side : walk) {
    ForEachStretch(side, [&](size_t from, size_t to) {
      rail.push_back({side.roadway->stations[from].at, {}, StretchOf(*side.roadway, from, to)});
    });
  }
  for (size_t i = 0; i < rail.size(); ++i) {
    const RailPoint& before = rail[Previous(i, rail.size())];
    RailPoint& point = rail[i];
    if (before.onward.width != point.onward.width) continue;
    point.rib = BesideBend(before.at.xy(), point.at.xy(), rail[Next(i, rail.size())].at.xy(),
                           point.onward.width / 2);
  }
  return rail;
}

}  // namespace citygen
