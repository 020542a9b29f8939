#include "core/import/terrain/load_terrain.h"

#include "citygen/v1/terrain.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/import/gis/vector_file.h"
#include "core/import/terrain/land_source.h"
#include "core/import/terrain/water_mask.h"
#include "core/terrain/hills.h"
#include "core/terrain/rivers.h"
#include "core/terrain/water.h"

namespace citygen {
namespace {

class SampledLand final : public Terrain {
 public:
  explicit SampledLand(Field heights) : heights_(std::move(heights)), key_(heights_.key()) {}

  double Height(Vec2 p) const override { return heights_.Value(p); }
  size_t MemoryUsed() const override { return heights_.MemoryUsed(); }
  Key key() const override { return key_; }

 private:
  Field heights_;
  Key key_;
};

absl::StatusOr<std::optional<Box>> CropOf(const v1::Terrain& spec) {
  if (!spec.has_crop()) return std::nullopt;
  const v1::Crop& crop = spec.crop();
  const Box box = {{crop.min_x(), crop.min_y()}, {crop.max_x(), crop.max_y()}};
  if (box.size().x >= 1 && box.size().y >= 1) return box;
  return absl::InvalidArgumentError("terrain.crop: each max must be at least 1 m above its min");
}

absl::Status FloodsEverything(double highest) {
  return absl::InvalidArgumentError(
      Text("terrain.water.level (--water-level) floods all the land, which reaches only ",
           Decimal{highest, 1}, " m"));
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Terrain>> LoadTerrain(const v1::Terrain& spec, uint64_t seed,
                                                           const AssetSource& assets) {
  const v1::Water& water = spec.water();
  if (water.has_rivers() && (!water.has_level() || water.has_mask())) {
    return absl::InvalidArgumentError(
        "terrain.water.rivers (--river-width, --river-spacing): they need a level (--water-level), "
        "and no mask");
  }
  const double sea = water.has_level() && !water.has_mask() ? water.level() : -kInfinity;
  ASSIGN_OR_RETURN(const std::optional<Box> crop, CropOf(spec));
  ASSIGN_OR_RETURN(const std::unique_ptr<LandSource> source, OpenLandSource(spec, assets));
  if (crop && source == nullptr && !water.has_mask()) {
    return absl::InvalidArgumentError(
        "terrain.crop: it is the part of a file that is read, and this terrain has no file");
  }
  if (water.has_mask_size() && (!water.has_mask() || IsVectorFile(water.mask(), assets))) {
    return absl::InvalidArgumentError(
        "terrain.water.maskSize (--water-size): only a mask that is a picture has one");
  }
  std::shared_ptr<const Terrain> land;
  if (source != nullptr) {
    ASSIGN_OR_RETURN(Field heights, source->Read(crop, sea));
    const float highest = std::ranges::max(heights.grid.values);
    if (highest <= sea) return FloodsEverything(highest);
    land = std::make_shared<SampledLand>(std::move(heights));
  } else {
    land = spec.has_hills() ? MakeHills(spec.hills(), seed) : MakePlain();
    if (land->is_flat() && sea >= 0) return FloodsEverything(0);
  }
  if (water.has_rivers()) land = WithValleys(std::move(land), water.rivers(), sea, seed);
  if (!water.has_mask()) return water.has_level() ? WithSea(land, sea) : land;

  ASSIGN_OR_RETURN(const TerrainSurvey survey, SurveyTerrain(spec, assets));
  ASSIGN_OR_RETURN(Field distances, ReadShoreDistances(water, survey, crop, assets));
  return WithLakes(land, std::move(distances),
                   water.has_level() ? std::optional(water.level()) : std::nullopt);
}

}  // namespace citygen
