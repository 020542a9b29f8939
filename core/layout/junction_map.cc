#include "core/layout/junction_map.h"

#include <algorithm>
#include <tuple>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"
#include "core/import/gis/picture.h"
#include "core/terrain/regions.h"

namespace citygen {
namespace {

constexpr size_t kMaxDots = 1000;

// Their middles, in pixels from the middle of the picture, y up. Specks are left out.
std::vector<Vec2> FindDots(const Picture& picture) {
  const Marks ink = FindInk(picture, 0.5);
  const Regions dots = FindRegions(ink);
  std::vector<Vec2> sums(dots.sizes.size());
  double inked = 0;
  double typical = 0;  // The size of the dot that an inked pixel is in, on average.
  for (size_t i = 0; i < dots.labels.size(); ++i) {
    if (dots.labels[i] == kNoRegion) continue;
    sums[dots.labels[i]] = sums[dots.labels[i]] + ink.Position(i);
    typical = Lerp(typical, dots.sizes[dots.labels[i]], 1 / ++inked);
  }
  std::vector<Vec2> middles;
  for (size_t dot = 0; dot < sums.size(); ++dot) {
    if (dots.sizes[dot] <= std::min(4.0, typical / 16)) continue;
    const Vec2 pixel = sums[dot] / dots.sizes[dot];
    middles.push_back({pixel.x + 0.5 - picture.width / 2.0, picture.height / 2.0 - pixel.y - 0.5});
  }
  return middles;
}

void JoinDots(size_t max_branches, double min_angle, Sketch& sketch) {
  const std::vector<Vec2>& dots = sketch.nodes;
  std::vector<std::tuple<double, size_t, size_t>> pairs;
  for (size_t a = 0; a < dots.size(); ++a) {
    for (size_t b = 0; b < a; ++b) pairs.emplace_back(Distance(dots[a], dots[b]), b, a);
  }
  std::ranges::sort(pairs);
  std::vector<std::vector<Vec2>> branches(dots.size());
  const double cosine = Direction(min_angle).x + 1e-9;
  const auto has_room = [&](size_t dot, Vec2 way) {
    return branches[dot].size() < max_branches &&
           std::ranges::none_of(branches[dot],
                                [&](Vec2 branch) { return Dot(branch, way) > cosine; });
  };
  for (const auto& pair : pairs) {
    const size_t a = std::get<1>(pair);
    const size_t b = std::get<2>(pair);
    const Vec2 way = Unit(dots[b] - dots[a]);
    const auto crosses = [&](const Sketch::Road& road) {
      return SegmentsCross(dots[a], dots[b], dots[road.a], dots[road.b]);
    };
    // A road that brushed past a dot might wander over it, and add to its branches.
    const auto brushes = [&](Vec2 dot) {
      return Dot(Unit(dots[a] - dot), Unit(dots[b] - dot)) < -0.8 && dot != dots[a] &&
             dot != dots[b];
    };
    if (!has_room(a, way) || !has_room(b, -way) || std::ranges::any_of(sketch.roads, crosses) ||
        std::ranges::any_of(dots, brushes))
      continue;
    sketch.roads.push_back({a, b});
    branches[a].push_back(way);
    branches[b].push_back(-way);
  }
}

}  // namespace

absl::StatusOr<Sketch> ReadJunctionMap(const v1::JunctionMap& spec, double size,
                                       const AssetSource& assets) {
  ASSIGN_OR_RETURN(const Picture picture, ReadPicture(spec.file(), assets));
  Sketch sketch;
  for (const Vec2 dot : FindDots(picture)) sketch.AddNode(dot * (size / picture.width));
  if (sketch.nodes.size() < 3 || sketch.nodes.size() > kMaxDots) {
    return absl::InvalidArgumentError(
        absl::StrFormat("junctions.file: %s has %d dots; a junction map needs 3 to %d separate "
                        "dots on a plain background",
                        Quote(spec.file().path()), sketch.nodes.size(), kMaxDots));
  }
  JoinDots(spec.has_max_branches() ? spec.max_branches() : 4,
           Radians(spec.has_min_angle() ? spec.min_angle() : 50), sketch);
  return sketch;
}

}  // namespace citygen
