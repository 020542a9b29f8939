#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/import/terrain/height_tile.h"
#include "core/import/terrain/height_unit.h"
#include "core/import/terrain/land_source.h"
#include "core/import/terrain/mosaic.h"
#include "core/terrain/relax.h"

namespace citygen {
namespace {

constexpr int kMostTiles = 256;

class HeightMap final : public LandSource {
 public:
  HeightMap(const v1::HeightMap& spec, std::vector<HeightTile> tiles, Siting siting,
            const std::optional<LonLat>& origin)
      : spec_(spec),
        tiles_(std::move(tiles)),
        siting_(std::move(siting)),
        origin_(origin ? origin : siting_.place()) {
    if (origin) siting_.SetOrigin(*origin);
  }

  TerrainSurvey Survey() const override {
    TerrainSurvey survey = {origin_, siting_.Extent()};
    // One unit is recorded for all the tiles.
    if (std::ranges::all_of(tiles_, [](const HeightTile& tile) {
          return FootOf(tile.UnitOfPlanAlone().value_or(0)) != v1::HEIGHT_UNIT_UNSPECIFIED;
        })) {
      survey.likely_unit = tiles_[0].siting().plan_unit();
    }
    survey.note = tiles_[0].raster().file().note();
    return survey;
  }

  bool is_large() const override {
    return siting_.pixels().x * siting_.pixels().y > kMostSamples / 4;
  }

  absl::StatusOr<Field> Read(const std::optional<Box>& part, double water_level) const override {
    const std::optional<Window> window = siting_.WindowOf(part);
    if (!window) return MissesData(spec_.file());
    ASSIGN_OR_RETURN(HeightSamples samples, tiles_.size() == 1
                                                ? tiles_[0].Read(*window)
                                                : ReadMosaic(tiles_, siting_, *window));
    Grid& grid = samples.grid;
    if (grid.values.empty()) return MissesData(spec_.file());
    Flood(grid, water_level);
    const bool filled = samples.step > 0
                            ? RemoveTerraces(grid, samples.step, static_cast<float>(water_level))
                            : FillVoids(grid);
    if (filled) return siting_.Lay(grid, *window, part);
    return FileFault(
        spec_.file(),
        spec_.encoding() != v1::HEIGHT_ENCODING_UNSPECIFIED
            ? "its colours give no heights on Earth; try the other --encoding"
            : "it has only voids where the city lies, or values that are not metres (--heights)");
  }

 private:
  const v1::HeightMap& spec_;
  std::vector<HeightTile> tiles_;
  Siting siting_;
  std::optional<LonLat> origin_;
};

absl::Status CheckHeightOptions(const v1::HeightMap& spec) {
  if (spec.heights().min() > spec.heights().max()) {
    return absl::InvalidArgumentError("terrain.heightMap.heights (--heights): MIN is above MAX");
  }
  if (spec.has_size() && !spec.tile().empty()) {
    return absl::InvalidArgumentError("terrain.heightMap: give a size or a tile, not both");
  }
  if (spec.has_heights() && spec.encoding() != v1::HEIGHT_ENCODING_UNSPECIFIED) {
    return absl::InvalidArgumentError("terrain.heightMap: give heights or an encoding, not both");
  }
  if (MetresIn(spec.unit()) &&
      (spec.has_heights() || spec.encoding() != v1::HEIGHT_ENCODING_UNSPECIFIED)) {
    return absl::InvalidArgumentError(
        "terrain.heightMap.unit (--height-unit): a range of heights and an encoding are in metres");
  }
  if (spec.has_size() && !spec.more_tiles().empty()) {
    return absl::InvalidArgumentError(
        "terrain.heightMap.size (--terrain-size): several tiles must have scales of their own");
  }
  if (spec.more_tiles_size() >= kMostTiles) {
    return absl::InvalidArgumentError(
        Text("terrain.heightMap: at most ", kMostTiles, " tiles; merge them with gdalwarp"));
  }
  return absl::OkStatus();
}

}  // namespace

OpenedLand OpenHeightMap(const v1::HeightMap& spec, const std::optional<LonLat>& origin,
                         const AssetSource& assets) {
  RETURN_IF_ERROR(CheckHeightOptions(spec));
  ASSIGN_OR_RETURN(HeightTile first, HeightTile::Open(spec, spec.file(), spec.tile(), assets));
  std::vector<HeightTile> tiles;
  tiles.push_back(std::move(first));
  for (const v1::HeightTile& more : spec.more_tiles()) {
    ASSIGN_OR_RETURN(HeightTile tile, HeightTile::Open(spec, more.file(), more.tile(), assets));
    tiles.push_back(std::move(tile));
  }
  ASSIGN_OR_RETURN(Siting siting, SiteMosaic(tiles));
  return std::make_unique<HeightMap>(spec, std::move(tiles), std::move(siting), origin);
}

}  // namespace citygen
