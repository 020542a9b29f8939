#include "core/generator/countryside.h"

#include <deque>
#include <map>
#include <mutex>

#include "citygen/v1/city.pb.h"
#include "core/base/assert.h"
#include "core/buildings/model_library.h"
#include "core/chunks/countryside_chunks.h"
#include "core/generator/face_input.h"
#include "core/generator/far_halves.h"
#include "core/generator/surroundings.h"
#include "core/geometry/clip.h"
#include "core/network/outer_tiles.h"

namespace citygen {
namespace {

// A footpath, then meadows, with a third of the trees that the city's defaults ask for.
std::shared_ptr<const v1::CellParams> CountrysideParams(const CityModel& model) {
  const v1::BlockParams& defaults = model.settings().cell_defaults().blocks();
  auto params = std::make_shared<v1::CellParams>();
  params->mutable_blocks()->set_footpath_width(2);
  params->mutable_blocks()->set_footpath_height(0.2);
  params->mutable_blocks()->set_kerb_radius(5);
  params->mutable_blocks()->set_tree_density(
      defaults.has_tree_density() ? defaults.tree_density() / 3 : 10);
  return params;
}

std::vector<Prop> PlantTile(Tile tile, const OpenLand& land, double per_hectare,
                            const std::vector<ModelPtr>& models, Key seed) {
  const v1::BuildingParams none;
  return ModelLibrary(none, models)
      .Replace(PlantOpenLand(tile, land.ground, per_hectare, seed), {}, {}, land.ground);
}

class Countryside final : public OuterLand {
 public:
  Countryside(CityModel model, const Countryside* earlier) : model_(std::move(model)) {
    if (earlier == nullptr) return;
    const std::lock_guard lock(earlier->mutex_);
    verges_ = earlier->verges_;
  }

  Box extent() const override { return HorizonOf(model_.outside()); }

  std::span<const Page> pages() const override {
    std::call_once(listed_, [this] {
      if (!model_.endless()) List();
    });
    return pages_;
  }

  void MakeTile(const Precedents& before, Job& job, District& district) const override {
    const Tile tile = {district.page.id.tile_x, district.page.id.tile_y};
    const Terrain& terrain = *model_.terrain();
    const v1::BlockParams& params = rules_->params->blocks();
    std::deque<Cached<Verge>> verges;
    TiledRings::Excerpt rims;
    TiledRings::Excerpt centre_lines;
    ChunkSetBuilder chunks(v1::OWNER_KIND_TERRAIN, 0, district.page.lod);
    for (auto [at, end] = roadside_.equal_range(tile); at != end; ++at) {
      const Cached<Verge>& verge = verges.emplace_back(VergeOf(*at->second, job));
      verge->footpath_rims.AddTo(tile, kGradingWidth, rims);
      verge->centre_lines.AddTo(tile, 0, centre_lines);
      AddVerge(tile, verge, params.footpath_height(), terrain, chunks);
      if (verge->shares.empty() || verge->shares.begin()->first != tile) continue;
      for (const PavedArea* paving :
           {&verge->boundary.carriageway, &verge->corners, &verge->footpath}) {
        if (!paving->sound)
          district.NoteUntangled(Stage::kTerrain, paving->points, "an outer road");
      }
    }

    const TileRecords old =
        before.same_level ? before.same_level->tile.value_or(TileRecords()) : TileRecords();
    const Keyed<Tile> where = {Key().With(tile.x).With(tile.y), tile};
    TileRecords& records = district.tile.emplace();
    records.land = RunStage(job, Stage::kTerrain, old.land, MakeOpenLand, where, rims, centre_lines,
                            terrain, params.footpath_height(), GroundSpacing(district.page.lod));
    if (district.page.lod == Lod::kFull) {
      records.trees = RunStage(job, Stage::kTerrain, old.trees, PlantTile, where, records.land,
                               params.tree_density(), rules_->keyed_models(), rules_->seed);
    }
    if (const Ground& ground = records.land->ground; !ground.sound()) {
      district.NoteUntangled(Stage::kTerrain, ground.points(), "a tile of land");
    }
    AddOpenLand(tile, records, terrain, chunks);
    district.SetChunks(std::move(chunks).Finish(before.chunks(), terrain, job));
  }

  Plan ToPlan(std::span<const DistrictPtr> districts) const override {
    std::vector<Ring> water;
    for (const DistrictPtr& district : districts) {
      if (district->tile)
        std::ranges::move(RingsOf(district->tile->land->water), std::back_inserter(water));
    }
    return {.water = Resolve(water)};
  }

  std::shared_ptr<const OuterLand> InWindow(const Box&, const Selection& selection) const override {
    return MakeFarHalves(model_, selection);
  }

  size_t MemoryUsed() const override {
    const std::lock_guard lock(mutex_);
    size_t bytes = 0;
    for (const auto& [key, verge] : verges_) bytes += verge.value ? citygen::MemoryUsed(*verge) : 0;
    return bytes;
  }

 private:
  // Islands of roads that are paved together.
  struct Group {
    Face face;
    Surroundings surroundings;
    std::mutex turn;  // Held while its verge is made.
  };

  void List() const {
    const Key rules = rules_.emplace(CountrysideParams(model_), model_).key();
    std::vector<Tile> along;
    for (Face& face : GroupIslands(model_.outside())) {
      Group& group = groups_.emplace_back();
      group.face = std::move(face);
      group.surroundings = SurroundingsOf(group.face, model_, HorizonOf(group.face));
      for (const Tile tile : TilesAlong(group.face))
        roadside_.emplace(along.emplace_back(tile), &group);
    }
    auto next = roadside_.begin();
    for (const auto [x, first, last] : TilesRound(along, extent())) {
      // Between two tiles by a road, all are outside or none is.
      std::optional<bool> outside;
      for (Tile tile = {x, first}; tile.y <= last; ++tile.y) {
        Key key = rules;
        for (; next != roadside_.end() && next->first == tile; ++next) {
          key = key.With(next->second->surroundings.key);
        }
        if (key != rules) {
          outside.reset();
        } else if (!outside) {
          outside = model_.CellAt(tile.bounds().centre()) == nullptr;
        }
        if (outside.value_or(true)) pages_.push_back({tile, key});
      }
    }
    CITYGEN_ASSERT(next == roadside_.end());

    const std::lock_guard lock(mutex_);
    std::map<Key, Cached<Verge>> kept;
    for (const Group& group : groups_) kept.insert(verges_.extract(group.surroundings.key));
    verges_ = std::move(kept);
  }

  Cached<Verge> VergeOf(Group& group, Job& job) const {
    const std::lock_guard turn(group.turn);
    std::unique_lock lock(mutex_);
    const Cached<Verge> old = verges_[group.surroundings.key];
    lock.unlock();
    v1::BlockParams paving = rules_->params->blocks();
    paving.clear_tree_density();
    Cached<Verge> verge = RunStage(job, Stage::kTerrain, old, MakeVerge, group.surroundings,
                                   *model_.terrain(), WithKey(paving));
    lock.lock();
    return verges_[group.surroundings.key] = std::move(verge);
  }

  const CityModel model_;

  // Written once, by List.
  mutable std::once_flag listed_;
  mutable std::optional<FaceRules> rules_;
  mutable std::deque<Group> groups_;
  mutable std::multimap<Tile, Group*> roadside_;
  mutable std::vector<Page> pages_;

  mutable std::mutex mutex_;
  mutable std::map<Key, Cached<Verge>> verges_;  // By the keys of their surroundings.
};

}  // namespace

std::shared_ptr<const OuterLand> MakeCountryside(const CityModel& model,
                                                 const OuterLand* previous) {
  return std::make_shared<Countryside>(model, dynamic_cast<const Countryside*>(previous));
}

}  // namespace citygen
