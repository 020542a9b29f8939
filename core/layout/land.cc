#include "core/layout/land.h"

#include "core/document/presets.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"
#include "core/network/adaptive_road.h"
#include "core/network/box_index.h"
#include "core/network/centre_line.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

constexpr double kShoreMargin = 30;  // Metres.
constexpr double kLongestBridge = 450;
constexpr double kSteepestJunction = 0.14;
// Over the whole road, and over any stretch of kGradeRun metres, which cutting and filling ease.
constexpr double kSteepestRoad = 0.15;
constexpr double kSteepestStretch = 0.2;
constexpr double kGradeRun = 100;

// The middle of square `index`, of `steps` by `steps` that fill the box.
Vec2 Probe(const Box& box, int index, int steps) {
  const int row = index / steps;
  return box.min + Vec2{box.size().x * (index % steps + 0.5), box.size().y * (row + 0.5)} / steps;
}

bool IsDry(const Terrain& terrain, Vec2 p) {
  for (int i = 0; terrain.has_water() && i < 8; ++i) {
    if (IsWet(terrain, p + Direction(i * kPi / 4) * kShoreMargin)) return false;
  }
  return !IsWet(terrain, p);
}

// The nearest buildable place that does not crowd another junction; else the gentlest dry one.
std::optional<Vec2> FindFooting(const Site& site, const Sketch& sketch, size_t node) {
  const Vec2 home = sketch.nodes[node];
  // A site with a greatest slope has placed its junctions already.
  if (site.max_slope == kInfinity ? IsBuildable(site.terrain, home) : IsDry(site.terrain, home))
    return home;
  std::vector<Vec2> neighbours;
  for (const Vec2 other : sketch.nodes) {
    if (other != home && Distance(other, home) < site.spacing) neighbours.push_back(other);
  }
  // A junction goes further to reach the shore than to leave a slope.
  const int rings = IsDry(site.terrain, home) ? 6 : 14;
  std::optional<Vec2> gentlest;
  double least_slope = kInfinity;
  for (int ring = 0; ring <= rings; ++ring) {
    for (int i = 0; i < std::max(1, 6 * ring); ++i) {
      const Vec2 p =
          home + Direction(i * kPi / (3 * std::max(1, ring))) * (ring * site.spacing / 20);
      const auto crowds = [&](Vec2 other) { return Distance(other, p) < 0.3 * site.spacing; };
      if (std::ranges::any_of(neighbours, crowds) || !IsDry(site.terrain, p)) continue;
      const double slope = Length(Gradient(site.terrain, p, kShoreMargin));
      if (slope >= least_slope) continue;
      least_slope = slope;
      gentlest = p;
    }
    if (least_slope <= kSteepestJunction) break;
  }
  return gentlest;
}

bool IsDrivable(const Terrain& terrain, const Polyline& line) {
  std::vector<Vec2> profile;  // Distance along, and height.
  for (size_t i = 0; i < line.size(); ++i) {
    profile.push_back({i == 0 ? 0 : profile.back().x + Distance(line[i - 1], line[i]),
                       SurfaceHeight(terrain, line[i])});
  }
  const auto grade = [](Vec2 from, Vec2 to) { return std::abs(to.y - from.y) / (to.x - from.x); };
  for (size_t i = 0, j = 0; i < profile.size(); ++i) {
    while (j < profile.size() && profile[j].x < profile[i].x + kGradeRun) ++j;
    if (j < profile.size() && grade(profile[i], profile[j]) > kSteepestStretch) return false;
  }
  return grade(profile.front(), profile.back()) <= kSteepestRoad &&
         WetLength(terrain, line) <= kLongestBridge;
}

// The road's centre line. A drawn course stays where the land allows; else the road finds its own
// way.
Polyline FitRoad(const Terrain& terrain, Vec2 a, Vec2 b, Sketch::Road& road) {
  if (!road.course.empty()) {
    road.course = Bend(road.course, a, b);
    Polyline line = Regularise(road.course, kGradeRun / 5);
    if (IsDrivable(terrain, line) && WetLength(terrain, line) == 0) return line;
    road.course.clear();
  }
  return FindCourse(terrain, ResolveRoadParams({}, {}), a, b).points;
}

// Whether `line` crosses `other` or mostly runs beside it, as roads do that go round the same
// water.
bool Tangles(const Polyline& line, const Polyline& other, double spacing) {
  size_t beside = 0;
  for (size_t i = 1; i < line.size(); ++i) {
    for (size_t j = 1; j < other.size(); ++j) {
      if (SegmentsCross(line[i - 1], line[i], other[j - 1], other[j])) return true;
    }
    const LinePlace nearest = NearestPlace(other, line[i]);
    beside += nearest.distance < 0.08 * spacing && nearest.point != other.front() &&
              nearest.point != other.back();
  }
  return beside > line.size() / 2;
}

}  // namespace

bool IsBuildable(const Terrain& terrain, Vec2 p) {
  return IsDry(terrain, p) && Length(Gradient(terrain, p, kShoreMargin)) <= kSteepestJunction;
}

double BuildableShare(const Terrain& terrain, const Box& box) {
  constexpr int kSteps = 8;
  double count = 0;
  for (int i = 0; i < kSteps * kSteps; ++i) count += IsBuildable(terrain, Probe(box, i, kSteps));
  return count / (kSteps * kSteps);
}

Vec2 BestCentre(const Terrain& terrain, const Box& extent, double size) {
  constexpr int kSteps = 16;
  const Box room = extent.Grown(-std::min({size, extent.size().x, extent.size().y}) / 2);
  std::pair<double, Vec2> best = {-kInfinity, {}};
  for (int i = 0; i < kSteps * kSteps; ++i) {
    const Vec2 centre = Probe(room, i, kSteps);
    const double share = BuildableShare(terrain, Box{centre, centre}.Grown(size / 2));
    // Of places that are about as good, the nearest.
    const double score = share - 0.02 * Length(centre) / size;
    if (score > best.first) best = {score, centre};
  }
  return best.second;
}

size_t FitToLand(const Site& site, Sketch& sketch) {
  std::vector<bool> sunk(sketch.nodes.size());
  for (size_t i = 0; i < sketch.nodes.size(); ++i) {
    const auto footing = FindFooting(site, sketch, i);
    sunk[i] = !footing;
    // Whole metres are stored exactly, so each road is plotted here just as it will be.
    if (footing) sketch.nodes[i] = {RoundToWhole(footing->x), RoundToWhole(footing->y)};
  }
  const size_t count = sketch.roads.size();
  std::vector<std::pair<Sketch::Road, Polyline>> drivable;
  for (Sketch::Road& road : sketch.roads) {
    if (sunk[road.a] || sunk[road.b] || sketch.nodes[road.a] == sketch.nodes[road.b]) continue;
    Polyline line = FitRoad(site.terrain, sketch.nodes[road.a], sketch.nodes[road.b], road);
    if (IsDrivable(site.terrain, line)) drivable.emplace_back(std::move(road), std::move(line));
  }
  // Drawn courses have the first claim to their room.
  std::stable_partition(drivable.begin(), drivable.end(),
                        [](const auto& entry) { return !entry.first.course.empty(); });
  sketch.roads.clear();
  BoxIndex kept;
  for (size_t i = 0; i < drivable.size(); ++i) {
    const Polyline& line = drivable[i].second;
    const auto tangles = [&](uint64_t other) {
      return Tangles(line, drivable[other].second, site.spacing);
    };
    if (std::ranges::any_of(kept.Meeting(Bounds(line)), tangles)) continue;
    kept.Insert(i, Bounds(line));
    sketch.roads.push_back(std::move(drivable[i].first));
  }
  PruneDeadEnds(kInfinity, sketch);
  return count - sketch.roads.size();
}

}  // namespace citygen
