#include "core/generator/countryside.h"

#include <mutex>

#include "citygen/v1/city.pb.h"
#include "core/generator/face_stages.h"
#include "core/generator/far_halves.h"
#include "core/generator/surroundings.h"

namespace citygen {
namespace {

// A footpath, then meadows, with a third of the trees that the city's defaults ask for.
std::shared_ptr<const v1::CellParams> CountrysideParams(const CityModel& model) {
  const v1::BlockParams& defaults = model.settings().cell_defaults().blocks();
  auto params = std::make_shared<v1::CellParams>();
  params->mutable_streets()->set_pattern(v1::STREET_PATTERN_NONE);
  params->mutable_blocks()->set_footpath_width(2);
  params->mutable_blocks()->set_footpath_height(0.2);
  params->mutable_blocks()->set_kerb_radius(5);
  params->mutable_blocks()->set_tree_density(
      defaults.has_tree_density() ? defaults.tree_density() / 3 : 10);
  params->mutable_lots()->set_method(v1::LOT_METHOD_NONE);
  return params;
}

class Countryside final : public OuterLand {
 public:
  Countryside(CityModel model, const Countryside* earlier) : model_(std::move(model)) {
    if (earlier == nullptr) return;
    const std::lock_guard lock(earlier->mutex_);
    whole_ = earlier->whole_;
  }

  // Whole tiles, so that it seldom changes with an edit.
  Box extent() const override {
    constexpr double kMargin = 600;  // Metres, at least.
    const Box& city = model_.outside().bounds;
    const Box box = (city.empty() ? Box{{0, 0}, {0, 0}} : city).Grown(kMargin);
    return {Vec2{std::floor(box.min.x / kTileSize), std::floor(box.min.y / kTileSize)} * kTileSize,
            Vec2{std::ceil(box.max.x / kTileSize), std::ceil(box.max.y / kTileSize)} * kTileSize};
  }

  std::span<const Tile> tiles() const override {
    std::call_once(listed_, [this] {
      if (model_.endless()) return;
      const Box all = extent();
      input_.emplace(FaceInput{nullptr, FaceRules(CountrysideParams(model_), model_),
                               SurroundingsOf(model_.outside(), model_, all)});
      const Key key = input_->key();
      for (int32_t x = all.min.x / kTileSize; x * kTileSize <= all.max.x; ++x) {
        for (int32_t y = all.min.y / kTileSize; y * kTileSize <= all.max.y; ++y) {
          if (IsOutside(TileBounds(x, y))) tiles_.push_back({x, y, key});
        }
      }
    });
    return tiles_;
  }

  void MakeTile(const ChunkSet*, Job& job, District& district) const override {
    const DistrictPtr whole = Whole(district.page, job);
    const auto is_own = [&](const ChunkSlot& slot) {
      return slot.x == district.page.id.tile_x && slot.y == district.page.id.tile_y;
    };
    ChunkSet own = {v1::OWNER_KIND_TERRAIN};
    std::ranges::copy_if(whole->chunks.entries, std::back_inserter(own.entries), is_own,
                         &ChunkSet::Entry::slot);
    district.SetChunks(std::move(own));
    for (const Fallback& fallback : whole->fallbacks) {
      if (is_own(ChunkSlot::At(v1::LAYER_TERRAIN, fallback.where)))
        district.fallbacks.push_back(fallback);
    }
  }

  Plan ToPlan() const override {
    const std::lock_guard lock(mutex_);
    return {.water = whole_[0]->records->boundary->water};
  }

  std::shared_ptr<const OuterLand> InWindow(const Box&, const Selection& selection) const override {
    return MakeFarHalves(model_, selection);
  }

 private:
  bool IsOutside(const Box& tile) const {
    // The middle of a block or triangle decides its tile, and may lie this far beyond a road.
    const Box near = tile.Grown(kTileSize / 2);
    return std::ranges::any_of(
               input_->surroundings.roads,
               [&](const auto& road) { return road.plotted->bounds.Meets(near); }) ||
           model_.CellAt(tile.centre()) == nullptr;
  }

  DistrictPtr Whole(const PageRef& tile, Job& job) const {
    const std::lock_guard lock(mutex_);
    DistrictPtr& whole = whole_[static_cast<size_t>(tile.lod)];
    if (whole && whole->page.key == tiles()[0].key) return whole;
    // Under the lock, this thread must take up no other tile.
    const ThreadPool alone(1);
    BuildOptions options = job.options();
    options.cancel = nullptr;
    Job own(alone, options);
    const auto made = std::make_shared<District>(
        District{{{v1::OWNER_KIND_TERRAIN}, tile.lod, false, tiles()[0].key}});
    const DistrictPtr& kin = whole ? whole : whole_[0];
    MakeFace(*input_, {whole ? &whole->chunks : nullptr, kin ? kin->records.get() : nullptr}, own,
             *made);
    return whole = made;
  }

  const CityModel model_;
  mutable std::once_flag listed_;
  mutable std::optional<FaceInput> input_;
  mutable std::vector<Tile> tiles_;
  mutable std::mutex mutex_;
  mutable std::array<DistrictPtr, kLods.size()> whole_;
};

}  // namespace

std::shared_ptr<const OuterLand> MakeCountryside(const CityModel& model,
                                                 const OuterLand* previous) {
  return std::make_shared<Countryside>(model, dynamic_cast<const Countryside*>(previous));
}

}  // namespace citygen
