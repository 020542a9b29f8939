#include "core/packing/stock.h"

#include <bit>
#include <tuple>
#include <utility>

#include "core/base/assert.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

constexpr int kScales = 8;
constexpr double kThinnestLayer = 1.5;  // Metres.
constexpr int kLongestRun = 64;

std::vector<double> ScalesOf(const Model& model, const PackingRules& rules) {
  const double least = std::clamp(rules.min_scale, model.min_scale, model.max_scale);
  const double most = std::clamp(rules.max_scale, model.min_scale, model.max_scale);
  std::vector<double> scales = {least};
  for (int i = 1; i < kScales && most != least; ++i) {
    scales.push_back(Lerp(least, most, i / (kScales - 1.0)));
  }
  return scales;
}

ColumnFrame FrameOf(const StockItem& item, const PackingRules& rules) {
  const auto squares = [&](double length) {
    return static_cast<int>(std::ceil((length * item.scale + rules.gap) / rules.resolution));
  };
  return {squares(item.model->size.x), squares(item.model->size.y), rules.resolution};
}

// Above the highest underside every column only goes on up, so one layer can stand for the rest.
int LayersNeeded(std::span<const Columns> all) {
  unsigned undersides = 1;
  for (const Columns& columns : all) {
    for (const unsigned column : columns.values()) undersides |= column & ~(column << 1);
  }
  return static_cast<int>(std::bit_width(undersides));
}

Columns KeepLayers(const Columns& columns, int count) {
  return Tabulate(columns.width(), columns.height(), [&](int x, int y) {
    const unsigned top = 1U << (count - 1);
    return static_cast<uint16_t>(columns(x, y) < top ? columns(x, y) : columns(x, y) % top + top);
  });
}

std::pair<int, int> FindDoor(const Columns& columns) {
  std::tuple nearest = {INT32_MAX, 0, 0};
  for (int y = 0; y < columns.height(); ++y) {
    for (int x = 0; x < columns.width(); ++x) {
      const int away = std::abs(2 * x + 1 - columns.width()) + 4 * y;
      if ((columns(x, y) & 1) != 0) nearest = std::min(nearest, {away, x, y});
    }
  }
  return {std::get<1>(nearest), std::get<2>(nearest)};
}

Pose MakePose(const Columns& columns, int layers, int door_x, int door_y) {
  Pose pose = {{}, door_x, door_y, columns.width(), columns.height()};
  for (int layer = 0; layer < layers; ++layer) {
    for (int i = 0; i < pose.height; ++i) {
      // From the outermost rows inward, which meets an obstacle soonest.
      const int y = i % 2 == 0 ? i / 2 : pose.height - 1 - i / 2;
      for (int x = 0, length = 0; x < pose.width; x += std::max(1, length)) {
        length = 0;
        while (length < kLongestRun && (columns.ValueOr(x + length, y, 0) >> layer & 1) != 0) {
          ++length;
        }
        if (length == 0) continue;
        pose.runs.push_back({static_cast<int16_t>(x - door_x), static_cast<int16_t>(y - door_y),
                             static_cast<uint8_t>(layer), static_cast<uint8_t>(length)});
      }
    }
  }
  return pose;
}

void PoseItem(Columns columns, int layers, StockItem& item) {
  for (const uint16_t column : columns.values()) item.ground_squares += column & 1;
  auto [door_x, door_y] = FindDoor(columns);
  for (Pose& pose : item.poses) {
    pose = MakePose(columns, layers, door_x, door_y);
    columns = Tabulate(pose.height, pose.width,
                       [&](int x, int y) { return columns(y, pose.height - 1 - x); });
    door_x = pose.height - 1 - std::exchange(door_y, door_x);
  }
}

// `hue` runs from 0 to 6 round the wheel.
Colour Hue(double hue, double strength) {
  const auto level = [&](double peak) {
    const double away = std::min(std::abs(hue - peak), 6 - std::abs(hue - peak));
    const double seen = 1 - strength * std::clamp(away - 1, 0.0, 1.0) * 0.7;
    return static_cast<uint8_t>(RoundToWhole(255 * seen * seen));
  };
  return {level(0), level(2), level(4), 255};
}

}  // namespace

Stock::Stock(std::span<const WeightedModel> models, const PackingRules& rules) : rules_(rules) {
  CITYGEN_ASSERT(!models.empty());
  double weights = 0;
  double tallest = 0;
  for (const auto& [model, weight] : models) {
    const std::vector<double> scales = ScalesOf(*model, rules);
    choices_.push_back({weights += weight, items_.size(), scales.size()});
    for (const double scale : scales) {
      items_.push_back({model, scale});
      tallest = std::max(tallest, scale * model->size.z);
    }
  }
  layers_ = {Layers::kMost, std::max(kThinnestLayer, (tallest - kHeadroom) / (Layers::kMost - 1))};

  std::vector<Columns> columns(items_.size());
  for (size_t i = 0; i < items_.size(); ++i) {
    StockItem& item = items_[i];
    const ColumnFrame frame = FrameOf(item, rules);
    if (std::max(frame.width, frame.height) > kMostSquares) continue;
    columns[i] = Occupy(*item.model->prototype, item.scale, frame, layers_, rules.gap / 2);
    for (const uint16_t column : columns[i].values()) {
      item.covered_squares += column != 0;
      item.size += std::popcount(column);
    }
    item.feet = Feet(*item.model->prototype, item.scale, frame);
    const uint16_t middle = columns[i](frame.width / 2, frame.height / 2);
    item.arch = item.feet.size() > 1 && middle != 0 && (middle & 1) == 0;
  }
  layers_.count = rules.three_d ? LayersNeeded(columns) : 1;
  for (size_t i = 0; i < items_.size(); ++i) {
    PoseItem(KeepLayers(columns[i], layers_.count), layers_.count, items_[i]);
  }
  for (size_t i = 0; i < tints_.size(); ++i) tints_[i] = Hue(6.0 * i / tints_.size(), rules.tint);
}

const StockItem& Stock::Draw(Key key) const {
  const double drawn = key.Uniform(0, choices_.back().weight_so_far);
  const auto choice = std::find_if(choices_.begin(), choices_.end() - 1,
                                   [&](const Choice& c) { return drawn < c.weight_so_far; });
  return items_[choice->first_item + key.With("scale").Below(choice->items)];
}

}  // namespace citygen
