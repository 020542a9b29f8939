#include "core/network/outer_tiles.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/geometry/box_grid.h"

namespace citygen {
namespace {

// Metres from a centre line. Half the widest road and a footpath, with their sharpest corner, take
// less.
constexpr double kRoadsideReach = 128;
// Tiles. A city's own horizon is nearer, unless it is very large and ragged or has stray roads.
constexpr int32_t kLandReach = 12;

}  // namespace

Box HorizonOf(const Face& outside) {
  constexpr double kMargin = 600;  // Metres, at least.
  const Box box = (outside.bounds.empty() ? Box{{0, 0}, {0, 0}} : outside.bounds).Grown(kMargin);
  return {Tile::At(box.min).bounds().min, -Tile::At(-box.max).bounds().min + Vec2{0, 0}};
}

std::vector<Face> GroupIslands(const Face& outside) {
  if (outside.walks.empty()) return {};
  std::vector<Box> bounds(outside.walks.size());
  std::vector<uint32_t> joined(bounds.size());
  std::iota(joined.begin(), joined.end(), 0);
  const auto first_of = [&](uint32_t i) {
    while (joined[i] != i) i = joined[i] = joined[joined[i]];
    return i;
  };
  BoxGrid grid(outside.bounds, std::max(kTileSize, Length(outside.bounds.size()) / 64));
  for (uint32_t i = 0; i < bounds.size(); ++i) {
    for (const RoadSide& side : outside.walks[i]) bounds[i].Add(side.road->bounds);
    grid.Near(bounds[i].Grown(2 * kRoadsideReach), [&](uint32_t other) {
      const uint32_t ours = first_of(i);
      const uint32_t theirs = first_of(other);
      joined[std::max(ours, theirs)] = std::min(ours, theirs);
    });
    grid.Add(bounds[i]);
  }
  std::map<uint32_t, Face> groups;
  for (uint32_t i = 0; i < bounds.size(); ++i) {
    Face& group = groups[first_of(i)];
    group.bounds.Add(bounds[i]);
    for (const RoadSide& side : group.walks.emplace_back(outside.walks[i])) {
      group.key = group.key.With(side.road->key).With(side.forward);
    }
  }
  std::vector<Face> faces;
  faces.reserve(groups.size());
  for (auto& [first, group] : groups) faces.push_back(std::move(group));
  return faces;
}

std::vector<Tile> TilesAlong(const Face& face) {
  std::vector<Tile> tiles;
  std::pair<Tile, Tile> latest = {{1, 1}, {0, 0}};
  for (const std::vector<RoadSide>& walk : face.walks) {
    for (const RoadSide& side : walk) {
      const Polyline& line = side.road->points;
      for (size_t i = 1; i < line.size(); ++i) {
        const Box near = Box::Of(line[i - 1], line[i]).Grown(kRoadsideReach);
        const std::pair range = {Tile::At(near.min), Tile::At(near.max)};
        if (std::exchange(latest, range) == range) continue;
        for (int32_t x = range.first.x; x <= range.second.x; ++x) {
          for (int32_t y = range.first.y; y <= range.second.y; ++y) tiles.push_back({x, y});
        }
      }
    }
  }
  std::ranges::sort(tiles);
  tiles.erase(std::unique(tiles.begin(), tiles.end()), tiles.end());
  return tiles;
}

std::vector<TileColumn> TilesRound(std::span<const Tile> along, const Box& horizon) {
  const Tile least = Tile::At(horizon.min);
  const Tile most = Tile::At(horizon.max - Vec2{1, 1});
  const auto merged = [](std::vector<TileColumn> all) {
    std::ranges::sort(all, {}, [](const TileColumn& c) { return std::pair(c.x, c.first); });
    std::vector<TileColumn> columns;
    for (const TileColumn& column : all) {
      if (columns.empty() || columns.back().x != column.x ||
          columns.back().last + 1 < column.first) {
        columns.push_back(column);
      }
      columns.back().last = std::max(columns.back().last, column.last);
    }
    return columns;
  };
  const Tile origin;
  std::vector<TileColumn> tall;
  for (const auto [x, y] : along.empty() ? std::span(&origin, 1) : along) {
    tall.push_back({x, std::max(least.y, y - kLandReach), std::min(most.y, y + kLandReach)});
  }
  std::vector<TileColumn> wide;
  for (const auto [middle, first, last] : merged(std::move(tall))) {
    const int32_t east = std::min(most.x, middle + kLandReach);
    for (int32_t x = std::max(least.x, middle - kLandReach); x <= east; ++x) {
      wide.push_back({x, first, last});
    }
  }
  return merged(std::move(wide));
}

double OuterArea(const Face& outside) {
  double tiles = 0;
  for (const TileColumn& column : TilesRound(TilesAlong(outside), HorizonOf(outside))) {
    tiles += column.last - column.first + 1;
  }
  return tiles * kTileSize * kTileSize;
}

}  // namespace citygen
