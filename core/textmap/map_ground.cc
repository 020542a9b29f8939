#include "core/textmap/map_ground.h"

#include <array>

#include "core/geometry/predicates.h"

namespace citygen {
namespace {

// In metres.
constexpr double kMapWaterLevel = -1.25;
constexpr double kBankFoot = -2.5;
constexpr double kKerbDepth = 0.125;  // Below the road, which hides any hairline.
constexpr double kZebraLength = 3;
constexpr double kNarrowestTwoLanes = 5.5;

constexpr double kWidestFootpath = 0.1875;  // Of a square.
constexpr Colour kParkGreen = {165, 215, 150, 255};

Vec2 StepTo(int side) { return {1.0 * kStepX[side % 4], 1.0 * kStepY[side % 4]}; }

Box BoxOf(const TextMap& map, SquareRange run) {
  return {map.InPlan({1.0 * run.west, 1.0 * run.south}),
          map.InPlan({1.0 * run.east, 1.0 * run.north})};
}

// The ends of a side, anticlockwise round the box.
std::pair<Vec2, Vec2> SideOf(const Box& box, int side) {
  const std::array corners = {box.min, Vec2{box.max.x, box.min.y}, box.max,
                              Vec2{box.min.x, box.max.y}};
  return {corners[side], corners[(side + 1) % 4]};
}

// Calls `draw` with rectangles that cover the squares whose look is not 0, each of one look.
template <typename Look, typename Draw>
void ForEachRun(SquareRange range, Look look_of, Draw draw) {
  auto looks = Tabulate(range.east - range.west, range.north - range.south, [&](int x, int y) {
    return static_cast<uint32_t>(look_of(range.west + x, range.south + y));
  });
  for (int y = 0; y < looks.height(); ++y) {
    for (int x = 0; x < looks.width(); ++x) {
      const uint32_t look = looks(x, y);
      if (look == 0) continue;
      int width = 1;
      while (looks.ValueOr(x + width, y, 0) == look) ++width;
      int north = y;
      for (; north < looks.height() &&
             std::count(&looks(x, north), &looks(x, north) + width, look) == width;
           ++north) {
        std::fill_n(&looks(x, north), width, 0);
      }
      draw(SquareRange{range.west + x, range.south + y, range.west + x + width,
                       range.south + north});
    }
  }
}

// A footpath that goes round the corner of a block: a quarter circle about `corner`, from `from`
// anticlockwise.
void AddRoundCorner(Vec2 corner, Vec2 from, double road_level, MapPaver& paver) {
  constexpr double kCos30 = 0.8660254037844386;
  const std::array arc = {corner + from, corner + Rotate(from, {kCos30, 0.5}),
                          corner + Rotate(from, {0.5, kCos30}), corner + Left(from)};
  paver.AddFan(material::kPaving, std::array{corner, arc[0], arc[1], arc[2], arc[3]}, 0);
  paver.AddFan(material::kAsphalt, std::array{arc[0] + Left(from), arc[3], arc[2], arc[1], arc[0]},
               road_level);
  for (size_t i = 1; i < arc.size(); ++i) {
    paver.AddWall(material::kKerb, arc[i - 1], arc[i], road_level - kKerbDepth, 0);
  }
}

}  // namespace

MapGround::MapGround(const TextMap& map, double footpath_width, double kerb_height)
    : map_(map),
      footpath_width_(Snap(std::min(footpath_width, kWidestFootpath * map.square_size))),
      kerb_height_(Snap(kerb_height)) {}

bool MapGround::HasLane(int x, int y, int side) const {
  const auto is_road = [&](int along, int out) {
    return IsRoad(x + out * kStepX[side] - along * kStepY[side],
                  y + out * kStepY[side] + along * kStepX[side]);
  };
  if (is_road(0, 1) || !is_road(0, 0) || !is_road(-1, 0) || !is_road(1, 0)) return false;
  return !is_road(0, -1) || (!is_road(0, -2) && is_road(-1, -1) && is_road(1, -1));
}

bool MapGround::HasCrossing(int x, int y, int end) const {
  int arms = 0;
  x += kStepX[end];
  y += kStepY[end];
  for (int side = 0; side < 4; ++side) {
    if (HasLane(x, y, side)) return false;
    arms += IsRoad(x + kStepX[side], y + kStepY[side]);
  }
  return arms > 2;
}

bool MapGround::IsFootpath(int x, int y, int part_x, int part_y) const {
  return !IsRoad(x + part_x - 1, y) || !IsRoad(x, y + part_y - 1) ||
         !IsRoad(x + part_x - 1, y + part_y - 1);
}

uint32_t MapGround::LookOfRoad(int x, int y) const {
  if (!IsRoad(x, y)) return 0;
  uint32_t look = 0;
  for (int i = 0; i < 9; ++i) look = look << 1 | IsRoad(x + i % 3 - 1, y + i / 3 - 1);
  for (int side = 0; side < 4; ++side) {
    look <<= 3;
    if (!HasLane(x, y, side)) continue;
    look |= 4 | HasCrossing(x, y, (side + 1) % 4) << 1 | HasCrossing(x, y, (side + 3) % 4);
  }
  return look;
}

void MapGround::AddLane(SquareRange run, int side, MapPaver& paver) const {
  const auto [start, end] = SideOf(BoxOf(map_, run), side);
  const Vec2 along = StepTo(side + 1);
  const Vec2 in = Left(along);
  const bool two_wide = IsRoad(run.west - kStepX[side], run.south - kStepY[side]);
  const double to_middle = two_wide ? map_.square_size : map_.square_size / 2;
  const double width = to_middle - footpath_width_;
  const Vec2 kerb = in * footpath_width_;
  paver.AddBox(material::kPaving, Box::Of(start, end + kerb), 0);
  paver.AddWall(material::kKerb, end + kerb, start + kerb, -kerb_height_ - kKerbDepth, 0);

  Vec3 from = At(start + in * to_middle, -kerb_height_);
  Vec3 to = At(end + in * to_middle, -kerb_height_);
  const Vec3 zebra = At(along * std::min(kZebraLength, 0.4 * map_.square_size), 0);
  if (HasCrossing(run.west, run.south, (side + 3) % 4)) {
    paver.AddLane(material::kCrossing, from, from + zebra, width, 0, 1);
    from = from + zebra;
  }
  if (HasCrossing(run.west, run.south, (side + 1) % 4)) {
    paver.AddLane(material::kCrossing, to - zebra, to, width, 0, 1);
    to = to - zebra;
  }
  // By place, so that the dashes of both halves line up.
  const MaterialSpec& lane = width < kNarrowestTwoLanes ? material::kStreet : material::kAvenue;
  const auto u = [&](Vec3 p) { return (side % 2 == 0 ? p.x : p.y) / lane.width; };
  paver.AddLane(lane, from, to, width, u(from), u(to));
}

void MapGround::AddRoad(SquareRange run, MapPaver& paver) const {
  const int x = run.west;
  const int y = run.south;
  bool marked = false;
  for (int side = 0; side < 4; ++side) {
    if (!HasLane(x, y, side)) continue;
    AddLane(run, side, paver);
    marked = true;
  }
  if (marked) return;

  const Box outer = BoxOf(map_, run);
  const Box inner = outer.Grown(-footpath_width_);
  const double level = -kerb_height_;
  const auto kerb = [&](Vec2 a, Vec2 b) {
    paver.AddWall(material::kKerb, a, b, level - kKerbDepth, 0);
  };
  paver.AddBox(material::kAsphalt, inner, level);
  // Each side, then the corner at its end.
  for (int side = 0; side < 4; ++side) {
    const int next = (side + 1) % 4;
    const auto [start, end] = SideOf(inner, side);
    const Vec2 out = StepTo(side) * footpath_width_;
    const Vec2 on = Left(out);
    const bool closed = !IsRoad(x + kStepX[side], y + kStepY[side]);
    const bool next_closed = !IsRoad(x + kStepX[next], y + kStepY[next]);
    paver.AddBox(closed ? material::kPaving : material::kAsphalt, Box::Of(start, end + out),
                 closed ? 0 : level);
    if (closed) kerb(end, start);
    if (closed || next_closed) {
      paver.AddBox(material::kPaving, Box::Of(end, end + out + on), 0);
      if (!next_closed) kerb(end + on, end);
      if (!closed) kerb(end, end + out);
    } else if (IsRoad(x + kStepX[side] + kStepX[next], y + kStepY[side] + kStepY[next])) {
      paver.AddBox(material::kAsphalt, Box::Of(end, end + out + on), level);
    } else {
      AddRoundCorner(end + out + on, -out, level, paver);
    }
  }
}

std::vector<SurfaceMesh> MapGround::RoadSurfaces(SquareRange range) const {
  MapPaver paver;
  ForEachRun(
      range, [this](int x, int y) { return LookOfRoad(x, y); },
      [&](SquareRange run) { AddRoad(run, paver); });
  return std::move(paver).Finish();
}

std::vector<SurfaceMesh> MapGround::LandSurfaces(SquareRange range) const {
  const SquareGrid<MapSquare>& squares = map_.squares;
  MapPaver paver;
  ForEachRun(
      range, [&](int x, int y) { return IsRoad(x, y) ? 0 : 1 + static_cast<int>(squares(x, y)); },
      [&](SquareRange run) {
        const MapSquare kind = squares(run.west, run.south);
        if (kind == MapSquare::kWater) {
          return paver.AddBox(material::kWater, BoxOf(map_, run), kMapWaterLevel);
        }
        paver.AddBox(kind == MapSquare::kBlocked ? material::kYard : material::kGrass,
                     BoxOf(map_, run), 0, kind == MapSquare::kPark ? kParkGreen : kWhite);
      });
  // Banks, and the edge of the map. Squares in a run all have one on the same side, so a run lies
  // along it.
  for (int side = 0; side < 4; ++side) {
    const auto is_dry = [&](int x, int y) {
      return squares.ValueOr(x, y, MapSquare::kWater) != MapSquare::kWater;
    };
    ForEachRun(
        range,
        [&](int x, int y) { return is_dry(x, y) && !is_dry(x + kStepX[side], y + kStepY[side]); },
        [&](SquareRange run) {
          const auto [start, end] = SideOf(BoxOf(map_, run), side);
          paver.AddWall(material::kBridge, start, end, kBankFoot, 0);
        });
  }
  return std::move(paver).Finish();
}

}  // namespace citygen
