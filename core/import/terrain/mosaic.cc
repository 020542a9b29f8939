#include "core/import/terrain/mosaic.h"

#include "core/base/status_macros.h"

namespace citygen {
namespace {

constexpr double kLongestMosaicSide = 2e6;  // Pixels.

double PixelArea(const Siting& siting) {
  const Vec2 size = siting.Extent().size();
  return size.x * size.y / (siting.pixels().x * siting.pixels().y);
}

// Beside a void, the nearest sample stands for the four.
float SampleAt(const Grid& grid, Vec2 at) {
  const double blend = grid.Linear(at);
  return std::isnan(blend) ? grid.Clamped(static_cast<int>(std::lround(at.x)),
                                          static_cast<int>(std::lround(at.y)))
                           : static_cast<float>(blend);
}

// Fills the voids of `into` that the tile covers. Gives the tile's step, or nothing if it misses.
absl::StatusOr<std::optional<float>> AddTile(const HeightTile& tile, const Siting& mosaic,
                                             const Window& window, Grid& into) {
  const Siting& own = tile.siting();
  const Vec2 corner = {1.0 * window.column, 1.0 * window.row};
  const Box whole = {{}, own.pixels()};
  const Box shared = Overlap(own.BoundsIn(mosaic, whole),
                             {corner, corner + Vec2{1.0 * window.width, 1.0 * window.height}});
  if (shared.empty()) return std::nullopt;
  const Box under = mosaic.BoundsIn(own, shared);
  if (Overlap(under, whole).empty()) return std::nullopt;
  const double ratio =
      std::sqrt(under.size().x * under.size().y / (shared.size().x * shared.size().y));
  const int factor = std::max(1, static_cast<int>(window.factor * ratio + 0.01));
  const Box needed = Overlap(under.Grown(2 * factor), whole);
  Window read = {static_cast<int>(needed.min.x), static_cast<int>(needed.min.y), 0, 0, factor};
  read.width = static_cast<int>(std::ceil(needed.max.x)) - read.column;
  read.height = static_cast<int>(std::ceil(needed.max.y)) - read.row;
  ASSIGN_OR_RETURN(const HeightSamples samples, tile.Read(read));

  const Vec2 first = (shared.min - corner) / window.factor;
  const Vec2 last = (shared.max - corner) / window.factor;
  std::vector<Vec2> places;
  for (int row = static_cast<int>(first.y); row < last.y; ++row) {
    places.clear();
    for (int column = static_cast<int>(first.x); column < last.x; ++column) {
      places.push_back(corner + Vec2{column + 0.5, row + 0.5} * window.factor);
    }
    mosaic.ToPixelsOf(own, places);
    float* height = &into.At(static_cast<int>(first.x), row);
    for (const Vec2 place : places) {
      if (std::isnan(*height) && whole.Contains(place)) {
        *height =
            SampleAt(samples.grid,
                     (place - Vec2{1.0 * read.column, 1.0 * read.row}) / factor - Vec2{0.5, 0.5});
      }
      ++height;
    }
  }
  return samples.step;
}

}  // namespace

absl::StatusOr<Siting> SiteMosaic(std::span<const HeightTile> tiles) {
  const Siting* finest = &tiles[0].siting();
  if (tiles.size() == 1) return *finest;
  for (const HeightTile& tile : tiles) {
    if (tile.siting().place().has_value() != finest->place().has_value()) {
      return (tile.siting().place() ? tiles[0] : tile)
          .raster()
          .file()
          .Fault("it has no coordinate system, though another tile has; give it a .prj");
    }
    // Tiles of one set differ a little with their latitude.
    if (PixelArea(tile.siting()) < 0.8 * PixelArea(*finest)) finest = &tile.siting();
  }
  Box all;
  for (const HeightTile& tile : tiles) {
    const Box bounds = tile.siting().BoundsIn(*finest, {{}, tile.siting().pixels()});
    all.Add(bounds);
    if (bounds.empty() || std::max(all.size().x, all.size().y) > kLongestMosaicSide) {
      return tile.raster().file().Fault("it lies too far from the other tiles to be one terrain");
    }
  }
  std::optional<Siting> mosaic = finest->Widened(all);
  if (!mosaic) return tiles[0].raster().file().Fault("the tiles do not fit one coordinate system");
  return *std::move(mosaic);
}

absl::StatusOr<HeightSamples> ReadMosaic(std::span<const HeightTile> tiles, const Siting& mosaic,
                                         const Window& window) {
  Grid grid((window.width - 1) / window.factor + 1, (window.height - 1) / window.factor + 1, kVoid);
  std::optional<float> least_step;
  for (const HeightTile& tile : tiles) {
    ASSIGN_OR_RETURN(const std::optional<float> step, AddTile(tile, mosaic, window, grid));
    if (step) least_step = std::min(*step, least_step.value_or(*step));
  }
  if (!least_step) return HeightSamples{};
  return HeightSamples{std::move(grid), *least_step};
}

}  // namespace citygen
