#include "core/generator/text_map_land.h"

#include <mutex>
#include <optional>

#include "citygen/v1/city.pb.h"
#include "core/buildings/packed_blocks.h"
#include "core/chunks/map_chunks.h"
#include "core/document/presets.h"
#include "core/generator/face_input.h"
#include "core/records/map_plan.h"

namespace citygen {
namespace {

Packing PackWholeMap(const TextMap& map, const v1::BuildingParams& params,
                     const std::vector<ModelPtr>& models, Key seed) {
  return PackMap(map, ModelsToPack(params, models), RulesOf(params.packing()), seed);
}

class TextMapLand final : public OuterLand {
 public:
  // It has the tiles that share some area with `part`.
  TextMapLand(const CityModel& model, const Box& part, Cached<Packing> earlier)
      : model_(model),
        map_(*model.text_map()),
        rules_(std::make_shared<v1::CellParams>(
                   ResolveCellParams(model.settings().cell_defaults(), {})),
               model),
        key_(rules_.key().With(map_.key)),
        packing_(std::move(earlier)) {
    const Box seen = Common(part, extent());
    if (seen.empty()) return;
    const Tile first = Tile::At(seen.min);
    for (int32_t x = first.x; x * kTileSize < seen.max.x; ++x) {
      for (int32_t y = first.y; y * kTileSize < seen.max.y; ++y) pages_.push_back({{x, y}, key_});
    }
  }

  Box extent() const override { return {map_.corner, -map_.corner}; }
  std::span<const Page> pages() const override { return pages_; }
  uint64_t estimated_buildings() const override { return model_.estimated_buildings(); }

  void MakeTile(const Precedents& before, Job& job, District& district) const override {
    std::call_once(packed_, [&] { Pack(job); });
    const auto [kind, owner, x, y] = district.page.id;
    ChunkSetBuilder chunks(kind, owner, district.page.lod);
    chunks_->AddTile(x, y, district.page.lod, chunks);
    district.SetChunks(std::move(chunks).Finish(before.chunks(), *rules_.terrain, job));
    district.counts.buildings = chunks_->PlacedIn(x, y).size();
    if (x == 0 && y == 0 && packing()->placed.empty() && map_.empty_squares > 0) {
      district.fallbacks.push_back(
          {Stage::kBuildings,
           {},
           map_.empty_squares * map_.square_size * map_.square_size,
           "no model found room on the map; raise textMap.squareSize, or make the models smaller"});
    }
  }

  Plan ToPlan(std::span<const DistrictPtr>) const override {
    Box part;
    for (const Page& page : pages_) part.Add(page.tile.bounds());
    std::vector<Placed> placed;
    std::ranges::copy_if(packing()->placed, std::back_inserter(placed), [&](const Placed& model) {
      return part.Contains(model.at) && model.at.x < part.max.x && model.at.y < part.max.y;
    });
    return MapPlan(map_, *rules_.params, placed, part);
  }

  std::shared_ptr<const OuterLand> InWindow(const Box& window, const Selection&) const override {
    return std::make_shared<TextMapLand>(model_, window, packing());
  }

  size_t MemoryUsed() const override {
    const Cached<Packing> made = packing();
    return made.value ? made->placed.capacity() * (sizeof(Placed) + sizeof(void*)) : 0;
  }

  // Its own once a tile has been made, and until then the one that it was given.
  Cached<Packing> packing() const {
    const std::lock_guard lock(mutex_);
    return packing_;
  }

 private:
  void Pack(Job& job) const {
    v1::BuildingParams params;
    *params.mutable_packing() = rules_.params->buildings().packing();
    *params.mutable_models() = rules_.params->buildings().models();
    Cached<Packing> made = RunStage(job, Stage::kBuildings, packing(), PackWholeMap, map_,
                                    WithKey(params), rules_.keyed_models(), rules_.seed);
    chunks_.emplace(map_, *rules_.params, rules_.models, made, rules_.seed, key_);
    const std::lock_guard lock(mutex_);
    packing_ = std::move(made);
  }

  const CityModel model_;
  const TextMap& map_;
  const FaceRules rules_;
  const Key key_;
  std::vector<Page> pages_;
  mutable std::once_flag packed_;
  mutable std::optional<MapChunks> chunks_;
  mutable std::mutex mutex_;
  mutable Cached<Packing> packing_;
};

}  // namespace

std::shared_ptr<const OuterLand> MakeTextMapLand(const CityModel& model,
                                                 const OuterLand* previous) {
  const auto* earlier = dynamic_cast<const TextMapLand*>(previous);
  const Vec2 corner = model.text_map()->corner;
  return std::make_shared<TextMapLand>(model, Box{corner, -corner},
                                       earlier ? earlier->packing() : Cached<Packing>());
}

}  // namespace citygen
