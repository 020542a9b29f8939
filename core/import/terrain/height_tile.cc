#include "core/import/terrain/height_tile.h"

#include "absl/strings/numbers.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/import/terrain/height_image.h"
#include "core/import/terrain/height_unit.h"

namespace citygen {
namespace {

// Beyond these a value is a mark for no data, declared or not. -9999 is the commonest.
constexpr float kLowest = -9000;
constexpr float kHighest = 12000;
// Finer steps than this, in metres, do not show.
constexpr double kLeastTerrace = 0.05;
// How far apart the channels of a grey picture may be, as a share of white.
constexpr float kGreyTolerance = 0.02F;

// The height maps that we export state their scale.
std::optional<double> Stated(const RasterFile& raster, const char* key) {
  const char* text = GDALGetMetadataItem(raster.file().dataset(), key, nullptr);
  double value = 0;
  if (text == nullptr || !absl::SimpleAtod(text, &value) || !(std::abs(value) < 2e6)) return {};
  return value;
}

absl::StatusOr<Siting> FindSiting(const v1::HeightMap& spec, const std::string& tile,
                                  const RasterFile& raster) {
  if (spec.has_size()) return Siting::Sized(raster, spec.size());
  if (!tile.empty()) {
    if (std::optional<Siting> siting = Siting::Tile(raster, tile)) return *std::move(siting);
    return absl::InvalidArgumentError(
        "terrain.heightMap.tile (--tile): expected ZOOM/X/Y, such as 12/2132/1493, not " +
        Quote(tile));
  }
  ASSIGN_OR_RETURN(std::optional<Siting> own, Siting::Own(raster));
  if (own) return *std::move(own);
  if (!spec.more_tiles().empty()) {
    return raster.file().Fault(
        "it does not know its place, which each of several tiles must: by its own coordinates, a "
        "world file, or its ZOOM/X/Y with --encoding");
  }
  if (const double size = Stated(raster, kSizeKey).value_or(0); size > 0) {
    return Siting::Sized(raster, size);
  }
  const bool encoded = spec.encoding() != v1::HEIGHT_ENCODING_UNSPECIFIED;
  const char* also = encoded ? ", or its ZOOM/X/Y with --tile" : "";
  if (!encoded && !spec.has_heights()) {
    also = GDALGetRasterCount(raster.file().dataset()) < 3
               ? ", and its range with --heights MIN:MAX"
               : ", and either --heights MIN:MAX or, for a tile, --encoding terrarium|terrain-rgb";
  }
  return raster.file().Fault(
      Text("it has no scale. Give its width in metres with --terrain-size (terrain.heightMap.size)",
           also));
}

// The step between the levels that values were rounded to, or 0. Eight bits that were saved again
// with more still have only 256 levels.
double LevelStep(const Grid& grid, double white, bool is_picture) {
  const auto all_near = [&](double step, double slack) {
    return std::ranges::none_of(grid.values, [&](float value) {
      return std::abs(value - step * std::round(value / step)) > slack;
    });
  };
  Box range;
  for (const float value : grid.values) {
    if (!std::isnan(value)) range.Add(Vec2{value, 0});
  }
  if (is_picture && white == UINT16_MAX && range.size().x > 250) {
    // Photoshop keeps 15 bits, and so misses each level a little.
    if (all_near(257, 2)) return 257;
    if (all_near(256, 0)) return 256;
  }
  if (all_near(1, 0)) return 1;
  return is_picture && range.max.x <= 1 && all_near(1.0 / 255, 1e-6) ? 1.0 / 255 : 0;
}

}  // namespace

absl::StatusOr<HeightTile> HeightTile::Open(const v1::HeightMap& spec, const v1::AssetRef& file,
                                            const std::string& tile, const AssetSource& assets) {
  ASSIGN_OR_RETURN(RasterFile raster,
                   RasterFile::Open(file, assets, spec.has_raw() ? &spec.raw() : nullptr));
  ASSIGN_OR_RETURN(Siting siting, FindSiting(spec, tile, raster));
  const std::string_view driver = raster.file().driver();
  if ((driver == "GTiff" || driver == "HFA") && siting.place()) raster.IgnorePalette();
  if (spec.has_heights() && !spec.more_tiles().empty() && raster.white() == 0) {
    return raster.file().Fault(
        "its values have no fixed black and white, so one range (--heights) cannot serve several "
        "tiles");
  }
  return HeightTile(spec, std::move(raster), std::move(siting));
}

std::optional<double> HeightTile::UnitOfPlanAlone() const {
  if (spec_->has_heights() || spec_->encoding() != v1::HEIGHT_ENCODING_UNSPECIFIED ||
      MetresIn(spec_->unit()) || raster_.HeightUnit()) {
    return std::nullopt;
  }
  return siting_.plan_unit();
}

absl::StatusOr<HeightSamples> HeightTile::Read(const Window& window) const {
  const bool encoded = spec_->encoding() != v1::HEIGHT_ENCODING_UNSPECIFIED;
  ASSIGN_OR_RETURN(Grid grid, encoded ? ReadColours(window) : ReadGreys(window));
  Scale scale;
  if (!encoded) {
    ASSIGN_OR_RETURN(scale, FindScale(grid));
  }
  const double step = scale.scale * LevelStep(grid, raster_.white(), spec_->has_heights());
  for (float& value : grid.values) {
    const double height = scale.offset + scale.scale * value;
    const bool plausible = spec_->has_heights() || (height >= kLowest && height <= kHighest);
    value = plausible ? static_cast<float>(height) : kVoid;
  }
  return HeightSamples{std::move(grid), step >= kLeastTerrace ? static_cast<float>(step) : 0};
}

absl::StatusOr<Grid> HeightTile::ReadColours(const Window& window) const {
  const char* loss =
      GDALGetMetadataItem(raster_.file().dataset(), "COMPRESSION_REVERSIBILITY", "IMAGE_STRUCTURE");
  if (raster_.file().driver() == "WEBP" && loss != nullptr && loss == std::string_view("LOSSY")) {
    return raster_.file().Fault(
        "it is a lossy WebP, whose colours are too far off to be heights; use the lossless tile");
  }
  const bool terrarium = spec_->encoding() == v1::HEIGHT_ENCODING_TERRARIUM;
  return raster_.Read(window, [terrarium](const RasterPixel& p) {
    const double code = 65536.0 * p.red + 256.0 * p.green + p.blue;
    const auto height = static_cast<float>(terrarium ? code / 256 - 32768 : code / 10 - 10000);
    return p.opacity > 0 && height >= kLowest && height <= kHighest ? height : kVoid;
  });
}

absl::StatusOr<Grid> HeightTile::ReadGreys(const Window& window) const {
  const auto tolerance = kGreyTolerance * static_cast<float>(raster_.white());
  size_t coloured = 0;
  absl::StatusOr<Grid> grid = raster_.Read(window, [&](const RasterPixel& p) {
    if (std::max(std::abs(p.red - p.green), std::abs(p.red - p.blue)) > tolerance) ++coloured;
    const bool mark = p.green == -9999 || p.green <= -32767 || p.green > 1e9F;
    return p.opacity > 0 && !mark ? p.green : kVoid;
  });
  if (!grid.ok() || coloured <= grid->values.size() / 100) return grid;
  return raster_.file().Fault(
      "it is in colour, not grey. If it is an elevation tile, give --encoding terrarium or "
      "terrain-rgb (terrain.heightMap.encoding)");
}

absl::StatusOr<HeightTile::Scale> HeightTile::FindScale(const Grid& grid) const {
  const auto spanning = [&](double min, double max) {
    float black = 0;
    auto white = static_cast<float>(raster_.white());
    if (white == 0) {
      black = white = kVoid;
      for (const float value : grid.values) {
        black = std::fmin(black, value);
        white = std::fmax(white, value);
      }
    }
    const double scale = white > black ? (max - min) / (white - black) : 0;
    return Scale{min - scale * black, scale};
  };
  if (spec_->has_heights()) return spanning(spec_->heights().min(), spec_->heights().max());
  const std::optional<double> min = Stated(raster_, kLowestKey);
  const std::optional<double> max = Stated(raster_, kHighestKey);
  if (min && max && raster_.file().driver() == "PNG") return spanning(*min, *max);
  if (raster_.white() > 0 && !raster_.transform() && spec_->unit() == v1::HEIGHT_UNIT_UNSPECIFIED) {
    return raster_.file().Fault(
        "its grey levels have no scale. Give the metres that black and white stand for with "
        "--heights MIN:MAX (terrain.heightMap.heights)");
  }
  const double unit = MetresIn(spec_->unit()).value_or(raster_.HeightUnit().value_or(1));
  return Scale{unit * raster_.offset(), unit * raster_.scale()};
}

}  // namespace citygen
