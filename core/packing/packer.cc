#include "core/packing/packer.h"

#include <bit>
#include <limits>
#include <tuple>

namespace citygen {
namespace {

constexpr float kHighestPlinth = 9;  // Metres.

uint64_t Leading(uint64_t bits, bool eastward) {
  return eastward ? bits & (0 - bits) : std::bit_floor(bits);
}

uint64_t AnyFacing(const std::array<uint64_t, 4>& doors) {
  return doors[0] | doors[1] | doors[2] | doors[3];
}

}  // namespace

void SpreadFacings(SquareGrid<Facings>& facings) {
  constexpr int32_t kFar = INT32_MAX / 2;
  const int width = facings.width();
  const int height = facings.height();
  auto away = Tabulate(width, height, [&](int x, int y) { return facings(x, y) != 0 ? 0 : kFar; });
  const auto learn = [&](int x, int y, int from_x, int from_y) {
    const int32_t offered = away.ValueOr(from_x, from_y, kFar) + 1;
    if (offered > away(x, y)) return;
    facings(x, y) = facings(from_x, from_y) | (offered == away(x, y) ? facings(x, y) : 0);
    away(x, y) = offered;
  };
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      learn(x, y, x - 1, y);
      learn(x, y, x, y - 1);
    }
  }
  for (int y = height - 1; y >= 0; --y) {
    for (int x = width - 1; x >= 0; --x) {
      learn(x, y, x + 1, y);
      learn(x, y, x, y + 1);
      if (facings(x, y) == 0) facings(x, y) = 1;
    }
  }
}

void Packer::Fill(const Patch& patch, Key key) {
  DrawBatch(patch, key);
  const bool northward = key.With("way").Chance(0.5);
  int step = 0;
  for (size_t i = 0; i < batch_.size(); ++i) {
    // Space only shrinks, so an item need not look again where its twin found none.
    if (i > 0 && batch_[i] != batch_[i - 1]) step = 0;
    while (step < patch.rows &&
           !PlaceInRow(*batch_[i], patch, northward ? step : patch.rows - 1 - step, key.With(i))) {
      ++step;
    }
  }
}

void Packer::DrawBatch(const Patch& patch, Key key) {
  const PackingRules& rules = stock_.rules();
  int free = 0;
  for (int row = 0; row < patch.rows; ++row) {
    free += std::popcount(AnyFacing(patch.doors[row]) & ~space_.Read(patch.x, patch.y + row, 0));
  }
  const double least = kLeastPackedArea / (rules.resolution * rules.resolution);
  batch_.clear();
  // The last is kept even if it is one too many: to drop it would favour the small.
  int drawn = 0;
  for (double left = rules.cover * free; left > 0; ++drawn) {
    const StockItem& item = stock_.Draw(key.With("draw").With(drawn));
    left -= std::max<double>(least, item.ground_squares);
    if (item.size > 0) batch_.push_back(&item);
  }
  // Items lie in one array, so their addresses are in a fixed order.
  std::ranges::sort(batch_, [](const StockItem* a, const StockItem* b) {
    return std::tuple(b->covered_squares, b->size, a) < std::tuple(a->covered_squares, a->size, b);
  });
}

bool Packer::PlaceInRow(const StockItem& item, const Patch& patch, int row, Key key) {
  const int y = patch.y + row;
  const bool eastward = row % 2 == 0;
  const uint64_t free = ~space_.Read(patch.x, y, 0);
  for (uint64_t untried = free; untried != 0;) {
    uint64_t best = 0;
    int best_turns = 0;
    uint64_t before_best = ~uint64_t{0};
    for (int turns = 0; turns < 4; ++turns) {
      const uint64_t allowed = item.arch ? AnyFacing(patch.doors[row]) : patch.doors[row][turns];
      const uint64_t doors = allowed & untried & before_best;
      const uint64_t found =
          doors == 0 ? 0 : FirstFit(item.poses[turns], patch.x, y, doors, eastward);
      if (found == 0) continue;
      best = found;
      best_turns = turns;
      before_best = eastward ? found - 1 : ~(found | (found - 1));
    }
    if (best == 0) return false;
    if (Place(item, best_turns, patch.x + std::countr_zero(best), y, key)) return true;
    untried &= ~(best | before_best);
  }
  return false;
}

// Tries the first of `doors` as if the ground were level. The run that is in its way then rules out
// every other door that it would be in the way of.
uint64_t Packer::FirstFit(const Pose& pose, int x, int y, uint64_t doors, bool eastward) const {
  if (y < pose.door_y || y - pose.door_y + pose.height > space_.height()) return 0;
  doors &= ~LowBits(pose.door_x - x) & LowBits(space_.width() - pose.width + pose.door_x - x + 1);
  while (doors != 0) {
    const uint64_t door = Leading(doors, eastward);
    const int door_x = x + std::countr_zero(door);
    const auto run = std::ranges::find_if(pose.runs, [&](Pose::Run r) {
      return space_.Read(door_x + r.x, y + r.y, r.layer) << (64 - r.length) != 0;
    });
    if (run == pose.runs.end()) return door;
    doors &= ~space_.ReadAny(x + run->x, y + run->y, run->layer, run->length);
  }
  return 0;
}

std::optional<Packer::Seat> Packer::SeatAt(const Pose& pose, int x, int y) const {
  constexpr float kUnseen = std::numeric_limits<float>::infinity();
  Seat seat;
  float low = kUnseen;
  float high = -kUnseen;
  for (const Pose::Run run : pose.runs) {
    for (int i = 0; i <= run.length; ++i) {
      for (const int row : {y + run.y, y + run.y + 1}) {
        low = std::min(low, heights_(x + run.x + i, row));
        high = std::max(high, heights_(x + run.x + i, row));
      }
    }
    if (run.layer == 0) seat = {high, low};
  }
  seat.least_rise = seat.floor - high;
  seat.most_rise = seat.floor - low;
  // No overhang may run into the hill behind it.
  if (seat.floor - seat.low > kHighestPlinth || seat.least_rise < -kHeadroom / 2) {
    return std::nullopt;
  }
  return seat;
}

std::pair<int, int> Packer::Reach(int layer, const Seat& seat) const {
  if (seat.least_rise == 0 && seat.most_rise == 0) return {layer, layer};
  const Layers layers = stock_.layers();
  return {layers.At(layers.Foot(layer) + seat.least_rise),
          layers.At(layers.Foot(layer + 1) + seat.most_rise)};
}

bool Packer::Place(const StockItem& item, int turns, int x, int y, Key key) {
  const Pose& pose = item.poses[turns];
  Seat seat;
  if (heights_.width() > 0) {
    const std::optional<Seat> found = SeatAt(pose, x, y);
    if (!found) return false;
    seat = *found;
    for (const Pose::Run run : pose.runs) {
      const auto [first, last] = Reach(run.layer, seat);
      for (int layer = first; layer <= last; ++layer) {
        if ((space_.Read(x + run.x, y + run.y, layer) & LowBits(run.length)) != 0) return false;
      }
    }
  }
  for (const Pose::Run run : pose.runs) {
    const auto [first, last] = Reach(run.layer, seat);
    for (int layer = first; layer <= last; ++layer) {
      space_.Take(x + run.x, y + run.y, layer, run.length);
    }
  }
  const Vec2 middle = {x - pose.door_x + pose.width / 2.0, y - pose.door_y + pose.height / 2.0};
  placed_.push_back({&item, middle * stock_.rules().resolution, seat.floor, seat.low,
                     stock_.DrawTint(key), static_cast<uint8_t>(turns)});
  return true;
}

}  // namespace citygen
