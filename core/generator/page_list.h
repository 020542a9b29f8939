// Which pages of one revision lie in a viewport, and their keys. Safe to use from any thread.

#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "core/generator/pager.h"

namespace citygen {

class PageList {
 public:
  explicit PageList(CityModel model);

  const CityModel& model() const { return model_; }

  // As Atlas::PagesIn.
  absl::StatusOr<std::vector<PageRef>> In(const Viewport& viewport, size_t most_cells,
                                          bool debug_layers) const;

  PageRef RefTo(const PlottedCell& cell, Lod lod, bool debug_layers) const;

 private:
  struct Outside {
    Key key;
    Box bounds;
    std::vector<Box> rim;  // Round each road that it touches.
  };

  Key NearRoads(const Box& box, Key key) const;
  const Outside& outside() const;
  void AddOutside(const Viewport& viewport, bool debug_layers, std::vector<PageRef>& refs) const;

  CityModel model_;
  Key settings_key_;
  mutable std::mutex mutex_;
  mutable std::map<CellId, Key> cell_keys_;
  mutable std::once_flag outside_once_;
  mutable Outside outside_;
};

}  // namespace citygen
