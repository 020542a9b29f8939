// Several files of heights as one raster, on the pixels of the finest. Tiles that share those
// pixels give what one file of them all would; others are resampled.

#pragma once

#include <span>

#include "core/import/terrain/height_tile.h"

namespace citygen {

absl::StatusOr<Siting> SiteMosaic(std::span<const HeightTile> tiles);

// Each sample comes from the first tile that has a height there. The grid is empty if no tile
// reaches the window.
absl::StatusOr<HeightSamples> ReadMosaic(std::span<const HeightTile> tiles, const Siting& mosaic,
                                         const Window& window);

}  // namespace citygen
