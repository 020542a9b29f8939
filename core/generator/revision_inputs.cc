#include "core/generator/revision_inputs.h"

#include <algorithm>

#include "core/base/assert.h"
#include "core/chunks/face_chunks.h"
#include "core/generator/face_stages.h"
#include "core/generator/surroundings.h"

namespace citygen {
namespace {

// An endless city that nobody edits has one revision for good.
constexpr size_t kMostRememberedKeys = 1 << 16;

PageRef RefOf(PageId id, Key key, Lod lod, bool debug_layers) {
  debug_layers = debug_layers && lod == Lod::kFull;
  return {id, lod, debug_layers, key.With(static_cast<int>(lod)).With(debug_layers)};
}

// Calls `same` with what two lists in order of id share as one object, and `other` with the rest.
template <typename Item, typename Same, typename Other>
void Match(std::span<const Item> a, std::span<const Item> b, Same same, Other other) {
  size_t i = 0;
  size_t j = 0;
  while (i < a.size() || j < b.size()) {
    if (i < a.size() && j < b.size() && a[i] == b[j]) {
      same(*a[i++]);
      ++j;
    } else {
      other(j == b.size() || (i < a.size() && a[i]->id <= b[j]->id) ? *a[i++] : *b[j++]);
    }
  }
}

}  // namespace

RevisionInputs::RevisionInputs(CityModel model, const RevisionInputs* previous)
    : model_(std::move(model)) {
  CITYGEN_ASSERT(previous == nullptr || !previous->selection_);
  if (previous != nullptr && &previous->model_.settings() == &model_.settings() &&
      !model_.endless()) {
    TakeOverFrom(*previous);
  }
  if (!outside_) outside_ = OuterLand::Of(model_, previous ? previous->outside_.get() : nullptr);
}

RevisionInputs::RevisionInputs(CityModel model, const Box& window, Selection selection)
    : model_(std::move(model)),
      selection_(std::move(selection)),
      outside_(OuterLand::Of(model_, nullptr)->InWindow(window, *selection_)) {}

// It compares pointers, and so costs next to nothing for what an edit left alone.
void RevisionInputs::TakeOverFrom(const RevisionInputs& previous) {
  Box touched;
  Match(
      previous.roads(), roads(), [](const PlottedRoad&) {},
      [&](const PlottedRoad& road) { touched.Add(road.bounds); });
  touched = touched.Grown(kSurroundingsReach);

  // The outside's bounds hold the whole city, so it is judged road by road.
  const auto is_touched = [&](const std::vector<RoadSide>& walk) {
    return std::ranges::any_of(walk, [&](auto& side) { return touched.Meets(side.road->bounds); });
  };
  if (previous.model_.outside().key == model_.outside().key &&
      std::ranges::none_of(model_.outside().walks, is_touched)) {
    outside_ = previous.outside_;
  }

  const std::lock_guard lock(previous.mutex_);
  cell_keys_ = previous.cell_keys_;
  const auto forget = [&](const PlottedCell& cell) { cell_keys_.erase(cell.id); };
  Match(
      previous.cells(), cells(),
      [&](const PlottedCell& cell) {
        if (touched.Meets(cell.face.bounds)) forget(cell);
      },
      forget);
}

std::span<const std::shared_ptr<const PlottedCell>> RevisionInputs::cells() const {
  return selection_ ? selection_->cells : model_.cells();
}

std::span<const std::shared_ptr<const PlottedRoad>> RevisionInputs::roads() const {
  return selection_ ? selection_->roads : model_.roads();
}

PageRef RevisionInputs::PageOf(const std::shared_ptr<const PlottedCell>& cell, Lod lod,
                               bool debug_layers) const {
  const PageId id = {v1::OWNER_KIND_CELL, Raw(cell->id)};
  std::unique_lock lock(mutex_);
  if (const auto known = cell_keys_.find(cell->id); known != cell_keys_.end()) {
    CITYGEN_ASSERT(known->second == FaceInput::Of(cell, model_).key());
    return RefOf(id, known->second, lod, debug_layers);
  }
  lock.unlock();
  const Key key = FaceInput::Of(cell, model_).key();
  lock.lock();
  if (model_.endless() && cell_keys_.size() >= kMostRememberedKeys) cell_keys_.clear();
  cell_keys_[cell->id] = key;
  return RefOf(id, key, lod, debug_layers);
}

PageRef RevisionInputs::PageOf(const OuterLand::Page& page, Lod lod) const {
  return RefOf({v1::OWNER_KIND_TERRAIN, 0, page.tile.x, page.tile.y}, page.key, lod, false);
}

std::optional<PageRef> RevisionInputs::PageOf(const PlottedRoad& road, Lod lod,
                                              bool debug_layers) const {
  debug_layers = debug_layers && lod == Lod::kFull;
  if (lod == Lod::kMasses || !has_road_pages(debug_layers)) return std::nullopt;
  // Piers are the same at both the levels that have them.
  return RefOf({v1::OWNER_KIND_ROAD, Raw(road.id)}, road.key.With(model_.terrain()->key()),
               Lod::kFull, debug_layers);
}

std::vector<PageRef> RevisionInputs::AllPages(Lod lod, bool debug_layers) const {
  std::vector<PageRef> pages;
  pages.reserve(outside_->pages().size() + cells().size());
  for (const OuterLand::Page& page : outside_->pages()) pages.push_back(PageOf(page, lod));
  for (const auto& road : roads()) {
    if (const auto page = PageOf(*road, lod, debug_layers)) pages.push_back(*page);
  }
  for (const auto& cell : cells()) pages.push_back(PageOf(cell, lod, debug_layers));
  CITYGEN_ASSERT(std::ranges::is_sorted(pages, {}, &PageRef::id));
  return pages;
}

std::shared_ptr<District> RevisionInputs::Make(const PageRef& page, const Precedents& before,
                                               Job& job) const {
  if (job.cancelled()) return nullptr;
  auto district = std::make_shared<District>(District{page});
  if (page.id.owner_kind == v1::OWNER_KIND_CELL) {
    MakeFace(FaceInput::Of(model_.FindCell(CellId{page.id.owner_id}), model_), before, job,
             *district);
  } else if (page.id.owner_kind == v1::OWNER_KIND_ROAD) {
    const auto road = model_.FindRoad(RoadId{page.id.owner_id});
    ChunkSetBuilder chunks(page.id.owner_kind, page.id.owner_id);
    AddRoad(*road, *model_.terrain(), page.debug_layers, chunks);
    district->SetChunks(std::move(chunks).Finish(before.chunks(), *model_.terrain(), job));
  } else {
    outside_->MakeTile(before, job, *district);
  }
  district->counts.fallbacks = district->fallbacks.size();
  return job.cancelled() ? nullptr : district;
}

}  // namespace citygen
