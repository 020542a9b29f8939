#include "core/packing/pack_area.h"

#include <cmath>
#include <limits>

namespace citygen {
namespace {

// Metres by which the grid lies inside the street, so that rounding does not cost its first row.
constexpr double kGridInset = 1.0 / 64;
constexpr double kSteepestGround = 0.42;

int Whole(double value) { return static_cast<int>(std::floor(value)); }

// Calls `visit(x, y)` for each square of the grid that the segment touches.
template <typename Grid, typename Visit>
void AlongSegment(Vec2 a, Vec2 b, const Grid& grid, Visit visit) {
  if (a.y > b.y) std::swap(a, b);
  for (int y = std::max(0, Whole(a.y)); y <= std::min(Whole(b.y), grid.height() - 1); ++y) {
    const double from = y > a.y ? Lerp(a.x, b.x, (y - a.y) / (b.y - a.y)) : a.x;
    const double to = y + 1 < b.y ? Lerp(a.x, b.x, (y + 1 - a.y) / (b.y - a.y)) : b.x;
    const int last = std::min(Whole(std::max(from, to)), grid.width() - 1);
    for (int x = std::max(0, Whole(std::min(from, to))); x <= last; ++x) visit(x, y);
  }
}

// Those that lie wholly inside the ring.
SquareGrid<uint8_t> SquaresInside(const Ring& ring, int width, int height) {
  SquareGrid<uint8_t> inside(width, height);
  for (size_t i = 0; i < ring.size(); ++i) {
    const Vec2 a = ring[i];
    const Vec2 b = ring[Next(i, ring.size())];
    const int end = std::min(height, Whole(std::max(a.y, b.y) + 0.5));
    for (int y = std::max(0, Whole(std::min(a.y, b.y) + 0.5)); y < end; ++y) {
      const int x = std::max(0, Whole(Lerp(a.x, b.x, (y + 0.5 - a.y) / (b.y - a.y)) + 0.5));
      if (x < width) inside(x, y) ^= 1;
    }
  }
  for (int y = 0; y < height; ++y) {
    for (int x = 1; x < width; ++x) inside(x, y) ^= inside(x - 1, y);
  }
  for (size_t i = 0; i < ring.size(); ++i) {
    AlongSegment(ring[i], ring[Next(i, ring.size())], inside,
                 [&](int x, int y) { inside(x, y) = 0; });
  }
  return inside;
}

SquareGrid<Facings> FacingsToStreets(const Ring& ring, std::span<const size_t> streets, int width,
                                     int height) {
  SquareGrid<Facings> facings(width, height);
  for (const size_t i : streets) {
    const Vec2 way = Unit(ring[Next(i, ring.size())] - ring[i]);
    const bool across = std::abs(way.y) > std::abs(way.x);
    const int turns = across + ((across ? way.y : way.x) < 0 ? 2 : 0);
    const Vec2 in = Left(way) * 0.5;
    AlongSegment(ring[i] + in, ring[Next(i, ring.size())] + in, facings,
                 [&](int x, int y) { facings(x, y) |= 1 << turns; });
  }
  SpreadFacings(facings);
  return facings;
}

// Nothing may enter a square that is outside, or stand on one that is steep.
TakenSpace ForbiddenSpace(const SquareGrid<uint8_t>& inside, const SquareGrid<float>& heights,
                          const Stock& stock) {
  TakenSpace space(inside.width(), inside.height(), stock.layers().count);
  const double steepest = 2 * kSteepestGround * stock.rules().resolution;
  for (int y = 0; y < inside.height(); ++y) {
    for (int x = 0; x < inside.width(); ++x) {
      const double rising = heights(x + 1, y + 1) - heights(x, y);
      const double falling = heights(x + 1, y) - heights(x, y + 1);
      const double slope = Length(Vec2{rising + falling, rising - falling});
      const int layers = inside(x, y) == 0 || std::isnan(slope) ? space.layers() : slope > steepest;
      for (int layer = 0; layer < layers; ++layer) space.Take(x, y, layer, 1);
    }
  }
  return space;
}

void FillPatches(const SquareGrid<Facings>& facings, Key key, Packer& packer) {
  const int width = EvenPart(facings.width(), Patch::kSide);
  const int height = EvenPart(facings.height(), Patch::kSide);
  for (int south = 0; south < facings.height(); south += height) {
    for (int west = 0; west < facings.width(); west += width) {
      Patch patch = {west, south};
      for (int y = 0; y < height && south + y < facings.height(); ++y) {
        for (int x = 0; x < width; ++x) patch.Add(x, y, 1, facings.ValueOr(west + x, south + y, 0));
      }
      packer.Fill(patch, key.With(west).With(south));
    }
  }
}

}  // namespace

PackedArea PackArea(std::span<const Vec2> ring, std::span<const size_t> streets,
                    const std::function<std::optional<double>(Vec2)>& height, const Stock& stock,
                    Key key) {
  const auto edge = [&](size_t i) { return ring[Next(i, ring.size())] - ring[i]; };
  const size_t longest =
      std::ranges::max(streets, {}, [&](size_t i) { return LengthSquared(edge(i)); });
  const Vec2 along = Unit(edge(longest));
  const double square = stock.rules().resolution;
  const Vec2 start = ring[longest] + Rotate({kGridInset, kGridInset}, along);
  Ring local;
  for (const Vec2 p : ring) local.push_back(Rotate(p - start, {along.x, -along.y}) / square);
  const Box bounds = Bounds(local);
  const Vec2 first = {std::ceil(bounds.min.x), std::ceil(bounds.min.y)};
  const int columns = Whole(bounds.max.x - first.x);
  const int rows = Whole(bounds.max.y - first.y);
  if (columns < 1 || rows < 1) return {along};
  for (Vec2& p : local) p = p - first;
  const Vec2 corner = start + Rotate(first * square, along);

  const SquareGrid<uint8_t> inside = SquaresInside(local, columns, rows);
  auto heights = Tabulate(columns + 1, rows + 1, [&](int x, int y) {
    const bool needed = (inside.ValueOr(x, y, 0) | inside.ValueOr(x - 1, y, 0) |
                         inside.ValueOr(x, y - 1, 0) | inside.ValueOr(x - 1, y - 1, 0)) != 0;
    const auto z = needed ? height(corner + Rotate({x * square, y * square}, along)) : std::nullopt;
    return static_cast<float>(z.value_or(std::numeric_limits<double>::quiet_NaN()));
  });
  TakenSpace space = ForbiddenSpace(inside, heights, stock);
  Packer packer(stock, std::move(space), std::move(heights));
  const SquareGrid<Facings> facings = FacingsToStreets(local, streets, columns, rows);
  for (int pass = 0; pass < stock.rules().passes; ++pass) {
    FillPatches(facings, key.With(pass), packer);
  }
  PackedArea area = {along, std::move(packer).Finish()};
  for (Placed& placed : area.placed) placed.at = corner + Rotate(placed.at, along);
  return area;
}

}  // namespace citygen
