#include "core/textmap/pack_map.h"

namespace citygen {
namespace {

SquareGrid<Facings> FacingsToRoads(const SquareGrid<MapSquare>& squares) {
  auto facings = Tabulate(squares.width(), squares.height(), [&](int x, int y) {
    Facings beside = 0;
    for (int i = 0; i < 4 && squares(x, y) != MapSquare::kRoad; ++i) {
      if (squares.ValueOr(x + kStepX[i], y + kStepY[i], MapSquare::kEmpty) == MapSquare::kRoad) {
        beside |= 1 << i;
      }
    }
    return beside;
  });
  SpreadFacings(facings);
  return facings;
}

TakenSpace ForbiddenGround(const SquareGrid<MapSquare>& squares, int fineness, int layers) {
  TakenSpace space(squares.width() * fineness, squares.height() * fineness, layers);
  for (int y = 0; y < squares.height(); ++y) {
    for (int x = 0, end = 0; x < squares.width(); x = end + 1) {
      for (end = x; squares.ValueOr(end, y, MapSquare::kEmpty) != MapSquare::kEmpty;) ++end;
      for (int row = 0; row < fineness && end > x; ++row) {
        space.Take(x * fineness, y * fineness + row, 0, (end - x) * fineness);
      }
    }
  }
  return space;
}

// A patch is an island of empty squares, or an even part of a large one.
class Patches {
 public:
  Patches(const TextMap& map, int fineness)
      : land_(IslandsOf(map, MapSquare::kEmpty)),
        facings_(FacingsToRoads(map.squares)),
        fineness_(fineness) {}

  void FillEach(Key key, Packer& packer) const {
    SquareGrid<uint8_t> done(facings_.width(), facings_.height());
    for (int y = 0; y < done.height(); ++y) {
      for (int x = 0; x < done.width(); ++x) {
        if (done(x, y) != 0 || land_.IslandAt(x, y) == Islands::kNone) continue;
        packer.Fill(Round(x, y, done), key.With(x).With(y));
      }
    }
  }

 private:
  // The first and one past the last square of the part of a span that holds `at`.
  std::pair<int, int> PartAt(int at, double from, double to) const {
    const int part = EvenPart(static_cast<int>(to - from), Patch::kSide / fineness_);
    const int first = at - (at - static_cast<int>(from)) % part;
    return {first, first + part};
  }

  Patch Round(int at_x, int at_y, SquareGrid<uint8_t>& done) const {
    const int32_t island = land_.IslandAt(at_x, at_y);
    const Box& bounds = land_.bounds()[island];
    const auto [west, east] = PartAt(at_x, bounds.min.x, bounds.max.x);
    const auto [south, north] = PartAt(at_y, bounds.min.y, bounds.max.y);
    Patch patch = {west * fineness_, south * fineness_};
    for (int y = south; y < north; ++y) {
      const int row = (y - south) * fineness_;
      for (int x = west; x < east; ++x) {
        if (land_.IslandAt(x, y) != island) continue;
        done(x, y) = 1;
        patch.Add((x - west) * fineness_, row, fineness_, facings_(x, y));
      }
      if (patch.rows <= row) continue;
      std::fill_n(&patch.doors[row], fineness_, std::array(patch.doors[row]));
      patch.rows = row + fineness_;
    }
    return patch;
  }

  Islands land_;
  SquareGrid<Facings> facings_;
  int fineness_;
};

}  // namespace

Islands IslandsOf(const TextMap& map, MapSquare kind) {
  return Islands(Tabulate(map.squares.width(), map.squares.height(), [&](int x, int y) {
    return static_cast<uint8_t>(map.squares(x, y) == kind);
  }));
}

Packing PackMap(const TextMap& map, std::span<const WeightedModel> models, PackingRules rules,
                Key key) {
  const int fineness = map.Subdivisions(rules.resolution);
  rules.resolution = map.square_size / fineness;
  Packing packing = {std::make_shared<const Stock>(models, rules)};
  Packer packer(*packing.stock,
                ForbiddenGround(map.squares, fineness, packing.stock->layers().count));
  const Patches patches(map, fineness);
  for (int pass = 0; pass < rules.passes; ++pass) patches.FillEach(key.With(pass), packer);
  packing.placed = std::move(packer).Finish();
  for (Placed& placed : packing.placed) placed.at = placed.at + map.corner;
  return packing;
}

}  // namespace citygen
