// What each page of one revision is made from. This is the one place that says whether a district
// is stale: it is, unless it has the key that its page has here.

#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/generator/outer_land.h"

namespace citygen {

// Safe to use from any thread. Only Make generates anything.
class RevisionInputs {
 public:
  // The keys of `previous`, which may be null, are kept where no edit came near.
  RevisionInputs(CityModel model, const RevisionInputs* previous);

  // Only what the export of a window has.
  RevisionInputs(CityModel model, const Box& window, Selection selection);

  const CityModel& model() const { return model_; }
  const OuterLand& outside() const { return *outside_; }

  // In order of id. A whole endless city lists none.
  std::span<const std::shared_ptr<const PlottedCell>> cells() const;
  std::span<const std::shared_ptr<const PlottedRoad>> roads() const;

  // Roads have only piers and a debug layer of their own.
  bool has_road_pages(bool debug_layers) const {
    return debug_layers || model_.terrain()->has_water();
  }

  // The debug layers come only in full detail.
  PageRef PageOf(const std::shared_ptr<const PlottedCell>& cell, Lod lod, bool debug_layers) const;
  PageRef PageOf(const OuterLand::Page& page, Lod lod) const;
  // Nothing if a road could have no chunks there.
  std::optional<PageRef> PageOf(const PlottedRoad& road, Lod lod, bool debug_layers) const;

  // Of the tiles, roads() and cells(), in order of id.
  std::vector<PageRef> AllPages(Lod lod, bool debug_layers) const;

  // Null if the job is cancelled.
  std::shared_ptr<District> Make(const PageRef& page, const Precedents& before, Job& job) const;

 private:
  void TakeOverFrom(const RevisionInputs& previous);

  CityModel model_;
  std::optional<Selection> selection_;
  std::shared_ptr<const OuterLand> outside_;
  mutable std::mutex mutex_;
  mutable absl::flat_hash_map<CellId, Key> cell_keys_;
};

}  // namespace citygen
