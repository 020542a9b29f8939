#include "core/network/centre_line.h"

#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"

namespace citygen {
namespace {

// Rounding must not add a piece to a length that divides evenly.
int PieceCount(double length, double piece) {
  return std::max(1, static_cast<int>(std::ceil(length / piece - 1e-4)));
}

}  // namespace

Polyline Resample(std::span<const Vec2> line, double piece) {
  const double length = PolylineLength(line);
  const int count = PieceCount(length, piece);
  Polyline points = {line.front()};
  double passed = 0;
  for (size_t i = 0; i + 1 < line.size(); ++i) {
    const double step = Distance(line[i], line[i + 1]);
    while (points.size() < count && length * points.size() / count < passed + step) {
      points.push_back(
          Lerp(line[i], line[i + 1], (length * points.size() / count - passed) / step));
    }
    passed += step;
  }
  points.push_back(line.back());
  return points;
}

Polyline Smooth(std::span<const Vec2> line) {
  Polyline smooth(line.begin(), line.end());
  for (size_t i = 1; i + 1 < line.size(); ++i)
    smooth[i] = Lerp(line[i], Lerp(line[i - 1], line[i + 1], 0.5), 0.5);
  return smooth;
}

LinePlace NearestPlace(std::span<const Vec2> line, Vec2 p) {
  LinePlace nearest;
  for (size_t i = 0; i + 1 < line.size(); ++i) {
    const Vec2 point = Lerp(line[i], line[i + 1], NearestFraction(line[i], line[i + 1], p));
    const double squared = LengthSquared(point - p);
    if (squared < nearest.distance) nearest = {i, point, squared};
  }
  nearest.distance = std::sqrt(nearest.distance);
  return nearest;
}

double Separation(std::span<const Vec2> a, std::span<const Vec2> b) {
  // A few hundred points tell, and keep this linear for very long roads.
  const size_t stride = 1 + std::max(a.size(), b.size()) / 256;
  double furthest = 0;
  for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
    for (size_t i = 0; i < from.size(); i += stride) {
      furthest = std::max(furthest, NearestPlace(to, from[i]).distance);
    }
  }
  return furthest;
}

std::pair<Polyline, Polyline> Cut(std::span<const Vec2> line, const LinePlace& place) {
  const auto middle = line.begin() + place.segment + 1;
  Polyline before(line.begin(), middle);
  before.push_back(place.point);
  Polyline after(middle - 1, line.end());
  after.front() = place.point;
  return {std::move(before), std::move(after)};
}

Polyline Bend(std::span<const Vec2> line, Vec2 start, Vec2 end) {
  const double length = PolylineLength(line);
  Polyline bent = {start};
  double passed = 0;
  for (size_t i = 1; i + 1 < line.size() && length > 0; ++i) {
    passed += Distance(line[i - 1], line[i]);
    bent.push_back(line[i] + Lerp(start - line.front(), end - line.back(), passed / length));
  }
  bent.push_back(end);
  return bent;
}

Polyline Stretch(std::span<const Vec2> line, Vec2 start, Vec2 end) {
  const Vec2 chord = line.back() - line.front();
  // A hook would be thrown far by a small turn of its chord.
  if (2 * Length(chord) <= PolylineLength(line)) return Bend(line, start, end);
  const Vec2 turn = Vec2{Dot(chord, end - start), Cross(chord, end - start)} / LengthSquared(chord);
  Polyline stretched;
  for (const Vec2 p : line) stretched.push_back(start + Rotate(p - line.front(), turn));
  stretched.back() = end;
  return stretched;
}

Polyline Spline(std::span<const Vec2> knots, double piece) {
  const auto tangent = [&](size_t i) {
    return Unit(knots[std::min(i + 1, knots.size() - 1)] - knots[i == 0 ? 0 : i - 1]);
  };
  constexpr int kSteps = 12;
  Polyline fine;
  for (size_t i = 0; i + 1 < knots.size(); ++i) {
    // Tangents scale with their own span, so that uneven knots make no loops.
    const Vec2 chord = knots[i + 1] - knots[i];
    const Vec2 out = tangent(i) * Length(chord);
    const Vec2 in = tangent(i + 1) * Length(chord);
    for (int step = 0; step < kSteps; ++step) {
      const double t = static_cast<double>(step) / kSteps;
      fine.push_back(knots[i] + chord * (t * t * (3 - 2 * t)) + out * (t * (1 - t) * (1 - t)) -
                     in * (t * t * (1 - t)));
    }
  }
  fine.push_back(knots.back());
  return Resample(fine, piece);
}

Polyline Regularise(std::span<const Vec2> line, double piece) {
  const Vec2 end = Snap(line.back());
  Polyline points = {Snap(line.front())};
  const auto reach = [&](Vec2 to) {
    const Vec2 from = points.back();
    const double length = Distance(from, to);
    const bool long_one = length > std::min(1.5 * piece, kMaxSegmentLength + 0.05);
    const int count = long_one ? PieceCount(length, std::min(piece, kMaxSegmentLength)) : 1;
    for (int i = 1; i < count; ++i) points.push_back(Snap(Lerp(from, to, 1.0 * i / count)));
    points.push_back(to);
  };
  for (const Vec2 raw : line) {
    const Vec2 p = Snap(raw);
    if (std::min(Distance(p, points.back()), Distance(p, end)) >= kNodeSpacing) reach(p);
  }
  reach(end);
  return points;
}

}  // namespace citygen
