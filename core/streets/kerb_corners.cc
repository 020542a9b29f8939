#include "core/streets/kerb_corners.h"

#include <algorithm>

#include "citygen/v1/params.pb.h"
#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"

namespace citygen {
namespace {

constexpr double kCornerCosine = -0.84;
constexpr double kLeastCutback = 0.3;  // Metres.

class Rounder {
 public:
  explicit Rounder(const Ring& ring) : ring_(ring), n_(ring.size()), dropped_(n_) {
    along_.reserve(n_ + 1);
    for (size_t i = 0; i < n_; ++i)
      along_.push_back(along_.back() + Distance(ring[i], ring[Next(i, n_)]));
  }

  Ring Run(const v1::BlockParams& params) {
    std::vector<size_t> corners;
    for (size_t i = 0; i < n_; ++i) {
      if (Cosine(i) > kCornerCosine) corners.push_back(i);
    }
    for (size_t c = 0; c < corners.size(); ++c) {
      const size_t i = corners[c];
      if (Orient(ring_[Previous(i, n_)], ring_[i], ring_[Next(i, n_)]) <= 0) continue;
      const double room = corners.size() == 1
                              ? along_.back() / 2
                              : std::min(Between(corners[Previous(c, corners.size())], i),
                                         Between(i, corners[Next(c, corners.size())]));
      double cutback = std::min(KerbCutback(Cosine(i), params), 0.45 * room);
      while (cutback >= kLeastCutback && !Round(i, cutback)) cutback *= 0.7;
    }
    for (size_t i = 0; i < n_; ++i) {
      if (!dropped_[i]) points_.emplace_back(along_[i], ring_[i]);
    }
    std::ranges::sort(points_);
    Ring rounded;
    rounded.reserve(points_.size());
    for (const auto& [where, p] : points_) rounded.push_back(p);
    return rounded;
  }

 private:
  double Cosine(size_t i) const {
    return Dot(Unit(ring_[Previous(i, n_)] - ring_[i]), Unit(ring_[Next(i, n_)] - ring_[i]));
  }
  double Wrapped(double s) const {
    const double length = along_.back();
    return s < 0 ? s + length : s >= length ? s - length : s;
  }
  double Between(size_t from, size_t to) const { return Wrapped(along_[to] - along_[from]); }
  Vec2 PointAt(double s) const {
    const size_t i = std::upper_bound(along_.begin(), along_.end() - 1, s) - along_.begin() - 1;
    return Lerp(ring_[i], ring_[Next(i, n_)], (s - along_[i]) / (along_[i + 1] - along_[i]));
  }

  // Refuses a curve that would bridge a hollow of the ring.
  bool Round(size_t corner, double cutback) {
    const Vec2 start = PointAt(Wrapped(along_[corner] - cutback));
    const Vec2 end = PointAt(Wrapped(along_[corner] + cutback));
    const int pieces = cutback < 2 || Cosine(corner) < -0.5 ? 2 : 3;
    const auto curve = [&](double k) {
      const double t = k / pieces;
      return Snap(Lerp(Lerp(start, ring_[corner], t), Lerp(ring_[corner], end, t), t));
    };
    const auto is_inside = [&](size_t i, int piece) {
      return Cross(Unit(curve(piece + 1) - curve(piece)), ring_[i] - curve(piece)) > kSamePlace;
    };
    const double cleared = cutback + kCornerTolerance;
    size_t first = corner;
    size_t last = corner;
    while (Between(Previous(first, n_), corner) < cleared) {
      if (is_inside(first = Previous(first, n_), 0)) return false;
    }
    while (Between(corner, Next(last, n_)) < cleared) {
      if (is_inside(last = Next(last, n_), pieces - 1)) return false;
    }
    for (size_t i = first; i != Next(last, n_); i = Next(i, n_)) dropped_[i] = true;
    for (int k = 0; k <= pieces; ++k) {
      points_.emplace_back(Wrapped(along_[corner] + cutback * (2.0 * k / pieces - 1)), curve(k));
    }
    return true;
  }

  const Ring& ring_;
  size_t n_;
  std::vector<double> along_ = {0};
  std::vector<char> dropped_;
  std::vector<std::pair<double, Vec2>> points_;  // With how far along the ring each belongs.
};

}  // namespace

Ring WithRoundCorners(const Ring& ring, const v1::BlockParams& params) {
  return Rounder(ring).Run(params);
}

double KerbCutback(double cosine, const v1::BlockParams& params) {
  const double half_sine = std::sqrt(std::max(0.0, (1 - cosine) / 2));
  const double half_cosine = std::sqrt(std::max(0.0, (1 + cosine) / 2));
  // The middle of the curve lies cutback * half_cosine / 2 from the corner, and the footpath's
  // inner corner width / half_sine from it.
  const double within_footpath =
      1.1 * params.footpath_width() / (half_sine * half_cosine + kTinyDivisor);
  return std::min({params.kerb_radius() * half_cosine / (half_sine + kTinyDivisor), within_footpath,
                   2 * params.kerb_radius()});
}

}  // namespace citygen
