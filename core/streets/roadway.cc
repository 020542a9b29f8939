#include "core/streets/roadway.h"

#include <algorithm>

#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"

namespace citygen {

Roadway RoadwayAlong(std::span<const Vec2> points, double width) {
  Roadway roadway = {.width = width};
  roadway.stations.reserve(points.size() + 4);
  double along = 0;
  for (size_t i = 0; i < points.size(); ++i) {
    if (i > 0) along += Distance(points[i - 1], points[i]);
    roadway.stations.push_back({At(points[i], 0), along});
  }
  return roadway;
}

size_t AddStation(Roadway& roadway, double along, double slack) {
  auto& stations = roadway.stations;
  const auto after = std::ranges::lower_bound(stations.begin() + 1, stations.end() - 1, along, {},
                                              &Station::along);
  const size_t index = after - stations.begin();
  const Station before = after[-1];
  if (along - before.along <= slack) return index - 1;
  if (after->along - along <= slack) return index;
  const Vec3 at =
      Lerp(before.at, after->at, (along - before.along) / (after->along - before.along));
  stations.insert(after, {At(Snap(at.xy()), at.z), along, false, before.onward});
  return index;
}

void MarkEnds(Roadway& roadway, RoadwayEnd first, RoadwayEnd last) {
  const auto mark = [&](double from, double to, Marking marking) {
    if (to <= from) return;
    const size_t start = AddStation(roadway, from, kStationSlack);
    const size_t end = AddStation(roadway, to, kStationSlack);
    for (size_t i = start; i < end; ++i) roadway.stations[i].onward = marking;
  };
  const double length = roadway.length();
  const double start = first.junction;
  const double end = length - last.junction;
  if (end - start < 1) return mark(0, length, Marking::kJunction);
  mark(0, start, Marking::kJunction);
  mark(end, length, Marking::kJunction);
  if (end - start < 4 * kCrossingLength) return;
  if (first.crossing) mark(start, start + kCrossingLength, Marking::kCrossing);
  if (last.crossing) mark(end - kCrossingLength, end, Marking::kCrossing);
}

}  // namespace citygen
