#include "core/packing/occupancy.h"

#include <array>
#include <utility>

#include "core/packing/islands.h"

namespace citygen {
namespace {

constexpr double kPlinthLip = 0.0625;  // Metres.

// A triangle, or what a few planes leave of it.
class Facet {
 public:
  void Add(Vec3 p) {
    if (size_ < corners_.size()) corners_[size_++] = p;
  }
  bool empty() const { return size_ == 0; }

  std::pair<double, double> Span(double Vec3::*axis) const {
    std::pair span = {kInfinity, -kInfinity};
    for (size_t i = 0; i < size_; ++i) {
      span = {std::min(span.first, corners_[i].*axis), std::max(span.second, corners_[i].*axis)};
    }
    return span;
  }

  Facet Between(double Vec3::*axis, double low, double high) const {
    return Beyond(axis, low, 1).Beyond(axis, high, -1);
  }

 private:
  Facet Beyond(double Vec3::*axis, double bound, double sign) const {
    Facet kept;
    for (size_t i = 0; i < size_; ++i) {
      const Vec3 a = corners_[i];
      const Vec3 b = corners_[Next(i, size_)];
      const double from = (a.*axis - bound) * sign;
      const double to = (b.*axis - bound) * sign;
      if (from >= 0) kept.Add(a);
      if (from * to < 0) kept.Add(Lerp(a, b, from / (from - to)));
    }
    return kept;
  }

  std::array<Vec3, 8> corners_;
  size_t size_ = 0;
};

// In the plan's axes, with x and y in squares from the corner of the frame.
template <typename Visit>
void ForEachFacet(const Prototype& model, double scale, const ColumnFrame& frame, Visit visit) {
  const double squares = scale / frame.square;
  for (const MeshPart& part : model.parts) {
    for (size_t i = 0; i < part.indices.size(); i += 3) {
      Facet facet;
      for (size_t corner = i; corner < i + 3; ++corner) {
        const auto [x, up, south] = part.vertices[part.indices[corner]].position;
        facet.Add(
            {frame.width / 2.0 + x * squares, frame.height / 2.0 - south * squares, up * scale});
      }
      visit(facet);
    }
  }
}

uint16_t LayersOf(const Facet& facet, Layers layers) {
  const auto [low, high] = facet.Span(&Vec3::z);
  return (2 << layers.At(high)) - (1 << layers.At(low));
}

void MarkFacet(const Facet& facet, Layers layers, double reach, Columns& columns) {
  const auto squares = [reach](const Facet& part, double Vec3::*axis, int count) {
    const auto [low, high] = part.Span(axis);
    return std::pair(std::clamp(static_cast<int>(std::floor(low - reach)), 0, count - 1),
                     std::clamp(static_cast<int>(std::floor(high + reach)), 0, count - 1));
  };
  const auto [south, north] = squares(facet, &Vec3::y, columns.height());
  for (int y = south; y <= north; ++y) {
    const Facet row = south == north ? facet : facet.Between(&Vec3::y, y - reach, y + 1 + reach);
    if (row.empty()) continue;
    const uint16_t most = LayersOf(row, layers);
    const auto [west, east] = squares(row, &Vec3::x, columns.width());
    for (int x = west; x <= east; ++x) {
      if ((columns(x, y) & most) == most) continue;
      const Facet part = west == east ? row : row.Between(&Vec3::x, x - reach, x + 1 + reach);
      if (!part.empty()) columns(x, y) |= LayersOf(part, layers);
    }
  }
}

// The open air spreads in from the border, in all layers at once.
void FillEnclosed(Columns& columns) {
  Columns air(columns.width(), columns.height());
  std::vector<std::pair<int, int>> pending;
  for (int y = 0; y < air.height(); ++y) {
    for (int x = 0; x < air.width(); ++x) pending.emplace_back(x, y);
  }
  while (!pending.empty()) {
    const auto [x, y] = pending.back();
    pending.pop_back();
    if (!air.Has(x, y)) continue;
    uint16_t open = 0;
    for (int i = 0; i < 4; ++i) open |= air.ValueOr(x + kStepX[i], y + kStepY[i], UINT16_MAX);
    open &= ~columns(x, y);
    if (std::exchange(air(x, y), open) == open) continue;
    for (int i = 0; i < 4; ++i) pending.emplace_back(x + kStepX[i], y + kStepY[i]);
  }
  columns = Tabulate(air.width(), air.height(),
                     [&](int x, int y) { return static_cast<uint16_t>(~air(x, y)); });
}

}  // namespace

Columns Occupy(const Prototype& model, double scale, const ColumnFrame& frame, Layers layers,
               double margin) {
  Columns columns(frame.width, frame.height);
  ForEachFacet(model, scale, frame, [&](const Facet& facet) {
    MarkFacet(facet, layers, margin / frame.square, columns);
  });
  FillEnclosed(columns);
  return columns;
}

std::vector<Ring> Feet(const Prototype& model, double scale, const ColumnFrame& frame) {
  constexpr Layers kGroundAndAbove = {2};
  Columns columns(frame.width, frame.height);
  Box bounds;
  ForEachFacet(model, scale, frame, [&](const Facet& facet) {
    if (facet.Span(&Vec3::z).first >= kHeadroom) return;
    MarkFacet(facet, kGroundAndAbove, 0, columns);
    const Facet low = facet.Between(&Vec3::z, -kHeadroom, kHeadroom);
    const auto [west, east] = low.Span(&Vec3::x);
    const auto [south, north] = low.Span(&Vec3::y);
    bounds.Add(Box{{west, south}, {east, north}});
  });
  FillEnclosed(columns);
  bounds = bounds.Grown(kPlinthLip / frame.square);
  const Islands feet(Tabulate(frame.width, frame.height, [&](int x, int y) {
    return static_cast<uint8_t>(columns(x, y) & 1);
  }));
  std::vector<Ring> rings;
  for (Polygon& foot : feet.Outlines()) {
    for (Vec2& p : rings.emplace_back(std::move(foot[0]))) {
      p = Vec2{std::clamp(p.x, bounds.min.x, bounds.max.x) - frame.width / 2.0,
               std::clamp(p.y, bounds.min.y, bounds.max.y) - frame.height / 2.0} *
          frame.square;
    }
  }
  return rings;
}

}  // namespace citygen
