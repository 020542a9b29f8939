#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "citygen/v1/terrain.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/import/terrain/height_image.h"
#include "core/import/terrain/land_source.h"
#include "core/import/terrain/siting.h"
#include "core/terrain/relax.h"

namespace citygen {
namespace {

// Beyond these a value is a mark for no data, declared or not. -9999 is the commonest.
constexpr float kLowest = -9000;
constexpr float kHighest = 12000;
// Finer steps than this, in metres, do not show.
constexpr double kLeastTerrace = 0.05;
// How far apart the channels of a grey picture may be, as a share of white.
constexpr float kGreyTolerance = 0.02F;

// height = offset + scale * value.
struct Scale {
  double offset = 0;
  double scale = 1;
};

// The height maps that we export state their scale.
std::optional<double> Stated(const RasterFile& raster, const char* key) {
  const char* text = GDALGetMetadataItem(raster.file().dataset(), key, nullptr);
  double value = 0;
  if (text == nullptr || !absl::SimpleAtod(text, &value) || !(std::abs(value) < 2e6)) return {};
  return value;
}

double MetresPerUnit(const RasterFile& raster) {
  const std::string unit = absl::AsciiStrToLower(GDALGetRasterUnitType(raster.band()));
  const auto has = [&](const char* word) { return unit.find(word) != std::string::npos; };
  if (!has("ft") && !has("foot") && !has("feet")) return 1;
  return has("us") ? 1200.0 / 3937 : 0.3048;
}

absl::StatusOr<Siting> FindSiting(const v1::HeightMap& spec, const RasterFile& raster) {
  if (spec.has_size()) return Siting::Sized(raster, spec.size());
  if (!spec.tile().empty()) {
    if (std::optional<Siting> tile = Siting::Tile(raster, spec.tile())) return *std::move(tile);
    return absl::InvalidArgumentError(
        "terrain.heightMap.tile (--tile): expected ZOOM/X/Y, such as 12/2132/1493, not " +
        Quote(spec.tile()));
  }
  ASSIGN_OR_RETURN(std::optional<Siting> own, Siting::Own(raster));
  if (own) return *std::move(own);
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

class HeightMap final : public LandSource {
 public:
  HeightMap(const v1::HeightMap& spec, RasterFile raster, Siting siting,
            const std::optional<LonLat>& origin)
      : spec_(spec),
        raster_(std::move(raster)),
        siting_(std::move(siting)),
        origin_(origin ? origin : siting_.place()) {
    if (origin) siting_.SetOrigin(*origin);
    if (raster_.file().driver() == "GTiff" && siting_.place()) raster_.IgnorePalette();
  }

  TerrainSurvey Survey() const override { return {origin_, siting_.Extent()}; }

  bool is_large() const override {
    return 1.0 * raster_.width() * raster_.height() > kMostSamples / 4;
  }

  absl::StatusOr<Field> Read(const std::optional<Box>& part, double water_level) const override {
    const std::optional<Window> window = siting_.WindowOf(part);
    if (!window) return MissesData(spec_.file());
    const bool encoded = spec_.encoding() != v1::HEIGHT_ENCODING_UNSPECIFIED;
    ASSIGN_OR_RETURN(Grid grid, encoded ? ReadColours(*window) : ReadGreys(*window));
    Scale scale;
    if (!encoded) {
      ASSIGN_OR_RETURN(scale, FindScale(grid));
    }
    const bool stepped =
        scale.scale >= kLeastTerrace &&
        std::ranges::none_of(grid.values, [](float value) { return value > std::floor(value); });
    for (float& value : grid.values) {
      const double height = scale.offset + scale.scale * value;
      const bool plausible = spec_.has_heights() || (height >= kLowest && height <= kHighest);
      value = plausible ? static_cast<float>(height) : kVoid;
    }
    Flood(grid, water_level);
    const bool filled = stepped ? RemoveTerraces(grid, static_cast<float>(scale.scale),
                                                 static_cast<float>(water_level))
                                : FillVoids(grid);
    if (filled) return siting_.Lay(grid, *window, part);
    return raster_.file().Fault(
        encoded
            ? "its colours give no heights on Earth; try the other --encoding"
            : "it has only voids where the city lies, or values that are not metres (--heights)");
  }

 private:
  absl::StatusOr<Grid> ReadColours(const Window& window) const {
    const bool terrarium = spec_.encoding() == v1::HEIGHT_ENCODING_TERRARIUM;
    return raster_.Read(window, [terrarium](const RasterPixel& p) {
      const double code = 65536.0 * p.red + 256.0 * p.green + p.blue;
      const auto height = static_cast<float>(terrarium ? code / 256 - 32768 : code / 10 - 10000);
      return p.opacity > 0 && height >= kLowest && height <= kHighest ? height : kVoid;
    });
  }

  absl::StatusOr<Grid> ReadGreys(const Window& window) const {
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

  absl::StatusOr<Scale> FindScale(const Grid& grid) const {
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
    if (spec_.has_heights()) return spanning(spec_.heights().min(), spec_.heights().max());
    const std::optional<double> min = Stated(raster_, kLowestKey);
    const std::optional<double> max = Stated(raster_, kHighestKey);
    if (min && max && raster_.file().driver() == "PNG") return spanning(*min, *max);
    std::array<double, 6> unused{};
    if (raster_.white() > 0 && GDALGetGeoTransform(raster_.file().dataset(), unused.data()) != 0) {
      return raster_.file().Fault(
          "its grey levels have no scale. Give the metres that black and white stand for with "
          "--heights MIN:MAX (terrain.heightMap.heights)");
    }
    const double unit = MetresPerUnit(raster_);
    return Scale{unit * GDALGetRasterOffset(raster_.band(), nullptr),
                 unit * GDALGetRasterScale(raster_.band(), nullptr)};
  }

  const v1::HeightMap& spec_;
  RasterFile raster_;
  Siting siting_;
  std::optional<LonLat> origin_;
};

}  // namespace

OpenedLand OpenHeightMap(const v1::HeightMap& spec, const std::optional<LonLat>& origin,
                         const AssetSource& assets) {
  if (spec.heights().min() > spec.heights().max()) {
    return absl::InvalidArgumentError("terrain.heightMap.heights (--heights): MIN is above MAX");
  }
  if (spec.has_size() && !spec.tile().empty()) {
    return absl::InvalidArgumentError("terrain.heightMap: give a size or a tile, not both");
  }
  if (spec.has_heights() && spec.encoding() != v1::HEIGHT_ENCODING_UNSPECIFIED) {
    return absl::InvalidArgumentError("terrain.heightMap: give heights or an encoding, not both");
  }
  ASSIGN_OR_RETURN(RasterFile raster, RasterFile::Open(spec.file(), assets));
  ASSIGN_OR_RETURN(Siting siting, FindSiting(spec, raster));
  return std::make_unique<HeightMap>(spec, std::move(raster), std::move(siting), origin);
}

}  // namespace citygen
