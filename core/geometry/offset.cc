#include "core/geometry/offset.h"

#include <algorithm>

#include "absl/container/inlined_vector.h"
#include "core/geometry/clip.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

constexpr double kGentleCosine = 0.85;  // A turn of about 32 degrees.
constexpr double kArcStep = Radians(23);

Vec2 Mitre(Vec2 at, Vec2 in, Vec2 out, double distance) {
  return Snap(at + Left(in + out) * (distance / (1 + Dot(in, out))));
}

void AddCorner(Vec2 before, Vec2 at, Vec2 after, double first, double second, Ring& curve) {
  const double in_length = Distance(before, at);
  const double out_length = Distance(at, after);
  const Vec2 in = Unit(at - before);
  const Vec2 out = Unit(after - at);
  const double cosine = Dot(in, out);
  const double sine = Cross(in, out);
  const int side = Orient(before, at, after);
  if (side > 0) {
    // A mitre saves the loop below, but only while it stays on the near half of both edges.
    const double back = (second - first * cosine) / sine;
    const double on = (first - second * cosine) / sine;
    if (back >= 0 && on >= 0 && 2 * back <= in_length && 2 * on <= out_length &&
        second * sine <= in_length && first * sine <= out_length) {
      return curve.push_back(first == second ? Mitre(at, in, out, first)
                                             : Snap(at + Left(in) * first - in * back));
    }
    if (first == second && cosine > 0.999999) return curve.push_back(Mitre(at, in, out, first));
    curve.insert(curve.end(), {Snap(at + Left(in) * first), at, Snap(at + Left(out) * second)});
  } else if (first == second && cosine > kGentleCosine) {
    curve.push_back(Mitre(at, in, out, first));
  } else {
    const double turn = std::abs(Turn(in, out));
    const int steps = 1 + static_cast<int>(turn / kArcStep);
    for (int i = 0; i <= steps; ++i) {
      const double share = static_cast<double>(i) / steps;
      curve.push_back(
          Snap(at + Rotate(Left(in), Direction(-turn * share)) * Lerp(first, second, share)));
    }
  }
}

Ring EvenOffset(const Ring& ring, double distance) {
  return OffsetCurve(ring, std::vector<double>(ring.size(), distance));
}

template <typename Point>
class Chord {
 public:
  Chord(Point a, Point b)
      : a_(a), along_(b - a), scaled_(along_ * (1 / (Dot(along_, along_) + 1e-30))) {}

  double SquaredGap(Point p) const {
    const Point gap = along_ * std::min(std::max(Dot(p - a_, scaled_), 0.0), 1.0) - (p - a_);
    return Dot(gap, gap);
  }

 private:
  Point a_;
  Point along_;
  Point scaled_;
};

// Douglas and Peucker's method. Appends the points kept up to, but without, `end`, which is the
// first again if it is their count.
template <typename Point>
void Thin(std::span<const Point> points, size_t end, double tolerance, std::vector<Point>& kept) {
  absl::InlinedVector<size_t, 32> lasts = {end};
  for (size_t first = 0; !lasts.empty();) {
    const size_t last = lasts.back();
    size_t furthest = first;
    if (last > first + 1) {
      const Chord chord(points[first], points[last == points.size() ? 0 : last]);
      double worst = tolerance * tolerance;
      for (size_t i = first + 1; i < last; ++i) {
        const double gap = chord.SquaredGap(points[i]);
        furthest = gap > worst ? i : furthest;
        worst = std::max(worst, gap);
      }
    }
    if (furthest != first) {
      lasts.push_back(furthest);
      continue;
    }
    kept.push_back(points[first]);
    first = last;
    lasts.pop_back();
  }
}

template <typename Point>
std::vector<Point> Thinned(std::span<const Point> ring, double tolerance) {
  std::vector<Point> kept;
  if (ring.empty()) return kept;
  kept.reserve(ring.size());
  Thin(ring, ring.size(), tolerance, kept);
  // The method keeps its first point and those that it splits at, needed or not.
  for (size_t i = kept.size(); i-- > 0 && kept.size() > 3;) {
    const size_t n = kept.size();
    if (Chord(kept[Previous(i, n)], kept[Next(i, n)]).SquaredGap(kept[i]) <
        tolerance * tolerance / 16) {
      kept.erase(kept.begin() + i);
    }
  }
  return kept;
}

}  // namespace

Ring OffsetCurve(std::span<const Vec2> ring, std::span<const double> distances) {
  const size_t n = ring.size();
  Ring curve;
  curve.reserve(n + 8);
  for (size_t i = 0; i < n; ++i) {
    const size_t before = Previous(i, n);
    AddCorner(ring[before], ring[i], ring[Next(i, n)], distances[before], distances[i], curve);
  }
  return curve;
}

std::optional<Vec2> BesideBend(Vec2 before, Vec2 at, Vec2 after, double distance) {
  const Vec2 in = Unit(at - before);
  const Vec2 out = Unit(after - at);
  if (Dot(in, out) <= kGentleCosine) return std::nullopt;
  return Mitre(at, in, out, distance);
}

bool IsPlainOutline(std::span<const Vec2> curve) {
  constexpr size_t kFewPoints = 24;
  return curve.size() <= kFewPoints && Area(curve) > 0 && IsSimple(curve);
}

std::vector<Polygon> Inset(const Polygon& polygon, double distance) {
  Polygon curves;
  for (const Ring& ring : polygon) curves.push_back(EvenOffset(ring, distance));
  if (curves.size() == 1 && IsPlainOutline(curves[0])) {
    std::rotate(curves[0].begin(), std::ranges::min_element(curves[0]), curves[0].end());
    return {std::move(curves)};
  }
  return Resolve(curves);
}

std::vector<Ring> Outset(std::span<const Ring> area, double distance) {
  std::vector<Ring> curves;
  for (Ring ring : area) {
    std::ranges::reverse(ring);
    curves.push_back(EvenOffset(ring, distance));
    std::ranges::reverse(curves.back());
  }
  return curves;
}

Ring Circle(Vec2 centre, double radius, int sides) {
  Ring ring;
  for (int i = 0; i < sides; ++i) {
    ring.push_back(Snap(centre + Direction(2 * kPi * i / sides) * radius));
  }
  return ring;
}

Ring Simplified(std::span<const Vec2> ring, double tolerance) { return Thinned(ring, tolerance); }

std::vector<Vec3> Simplified(std::span<const Vec3> ring, double tolerance) {
  return Thinned(ring, tolerance);
}

Polyline SimplifiedLine(std::span<const Vec2> line, double tolerance) {
  Polyline kept;
  Thin(line, line.size() - 1, tolerance, kept);
  kept.push_back(line.back());
  return kept;
}

}  // namespace citygen
