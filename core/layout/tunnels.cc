#include "core/layout/tunnels.h"

#include <boost/pending/disjoint_sets.hpp>

namespace citygen {
namespace {

// Metres within which two ends are one point.
constexpr double kSameEnd = 0.5;
// No real junction has more tunnels, and the work grows with their square.
constexpr size_t kMostEndsTried = 64;

struct TunnelEnd {
  Vec2 at;
  Vec2 inward;
  size_t way;
};

}  // namespace

size_t RemoveLongTunnels(double longest, std::vector<RoadFile::Way>& ways) {
  std::vector<TunnelEnd> ends;
  for (size_t i = 0; i < ways.size(); ++i) {
    const Polyline& points = ways[i].points;
    if (!ways[i].tunnel) continue;
    ends.push_back({points.front(), Unit(points[1] - points.front()), i});
    ends.push_back({points.back(), Unit(points[points.size() - 2] - points.back()), i});
  }
  // Along a slant, since many ends share an x or a y.
  const auto order = [](const TunnelEnd& end) { return 0.8 * end.at.x + 0.6 * end.at.y; };
  std::ranges::stable_sort(ends, {}, order);
  boost::disjoint_sets_with_storage<> tunnels(ways.size());
  for (size_t i = 0; i < ends.size(); ++i) {
    for (size_t j = i + 1; j < std::min(ends.size(), i + kMostEndsTried); ++j) {
      // Carriageways that part at a mouth lead off within 60 degrees of each other.
      if (Distance(ends[i].at, ends[j].at) <= kSameEnd && Dot(ends[i].inward, ends[j].inward) < 0.5)
        tunnels.union_set(ends[i].way, ends[j].way);
    }
  }
  std::vector<double> lengths(ways.size());
  for (size_t i = 0; i < ways.size(); ++i) {
    if (ways[i].tunnel) lengths[tunnels.find_set(i)] += PolylineLength(ways[i].points);
  }
  std::vector<RoadFile::Way> kept;
  for (size_t i = 0; i < ways.size(); ++i) {
    if (lengths[tunnels.find_set(i)] <= longest) kept.push_back(std::move(ways[i]));
  }
  ways = std::move(kept);
  return std::ranges::count_if(lengths, [&](double length) { return length > longest; });
}

}  // namespace citygen
