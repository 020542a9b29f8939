#include "core/network/adaptive_road.h"

#include <algorithm>

#include "citygen/v1/params.pb.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/tolerances.h"
#include "core/network/centre_line.h"
#include "core/network/detour.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

// Costs are grades. A sample that is worse than the best by this much counts 1/e as much.
constexpr double kLeastSoftness = 0.012;
// On rough land the same goes for this share of the spread between the best and the worst.
constexpr double kRelativeSoftness = 0.3;

class Search {
 public:
  Search(const Terrain& terrain, const v1::RoadParams& params)
      : terrain_(terrain), params_(params) {}

  // The next knot on the way from `from` to `goal`.
  Vec2 Step(Vec2 from, Vec2 goal, std::vector<std::pair<Vec2, Vec2>>& samples) const {
    // The last steps shrink and straighten, so that needing one more of them changes little.
    const double gap = Distance(from, goal) / params_.sample_size();
    const Vec2 ahead = (goal - from) * std::min(1 / gap, 1.0 / 3);
    const double deviation = Radians(params_.deviation()) * std::min(1.0, (gap - 1) / 2);
    const double here = SurfaceHeight(terrain_, from);
    const double there = SurfaceHeight(terrain_, goal);

    const int count = params_.sample_count();
    const auto angle = [&](int i) {
      return deviation * (2 * i - count + 1) / std::max(1, count - 1);
    };
    std::vector<double> costs;
    for (int i = 0; i < count; ++i) {
      const Vec2 sample = from + Rotate(ahead, Direction(angle(i)));
      samples.emplace_back(from, sample);
      const double height = SurfaceHeight(terrain_, sample);
      costs.push_back(
          Cost((height - here) / Length(ahead), (there - height) / Distance(sample, goal)));
    }
    const auto [best, worst] = std::ranges::minmax(costs);
    const double softness = kLeastSoftness + kRelativeSoftness * (worst - best);
    double sum = 0;
    double total = 0;
    for (int i = 0; i < count; ++i) {
      const double weight = Exp((best - costs[i]) / softness);
      sum += weight * angle(i);
      total += weight;
    }
    return from + Rotate(ahead, Direction(sum / total));
  }

 private:
  double Cost(double grade, double grade_left) const {
    switch (params_.strategy()) {
      case v1::ROAD_STRATEGY_LOWEST:
        return grade;
      case v1::ROAD_STRATEGY_LEAST_DIFFERENCE:
        return std::abs(grade);
      default:
        return std::abs(grade - grade_left);
    }
  }

  const Terrain& terrain_;
  const v1::RoadParams& params_;
};

}  // namespace

AdaptiveCourse FindCourse(const Terrain& terrain, const v1::RoadParams& params, Vec2 a, Vec2 b) {
  // The search is symmetric already; one order makes the rounding so too.
  if (b < a) {
    AdaptiveCourse course = FindCourse(terrain, params, b, a);
    std::ranges::reverse(course.points);
    return course;
  }
  AdaptiveCourse course;
  const Search search(terrain, params);
  Polyline knots = {a};
  Polyline tail = {b};
  // Each round closes the gap by over a quarter of a sample, as no step strays by 45 degrees.
  while (Distance(knots.back(), tail.back()) > 1.25 * params.sample_size()) {
    const Vec2 head = knots.back();
    knots.push_back(search.Step(head, tail.back(), course.samples));
    tail.push_back(search.Step(tail.back(), head, course.samples));
  }
  knots.insert(knots.end(), tail.rbegin(), tail.rend());
  if (terrain.is_flat()) knots = {a, b};

  const double piece = std::min(params.segment_size(), kMaxSegmentLength);
  course.points = Spline(knots, piece);
  if (params.deviation() > 0 && params.sample_count() > 1) {
    if (const auto detour = GoRoundWater(terrain, course.points)) {
      course.points = Spline(*detour, piece);
    }
  }
  course.points = Regularise(course.points, piece);
  return course;
}

}  // namespace citygen
