// One file of a height map: where it lies, and its values as metres.

#pragma once

#include <string>

#include "core/import/terrain/siting.h"

namespace citygen {
namespace v1 {
class HeightMap;
}

// Heights, with voids where there are none.
struct HeightSamples {
  Grid grid;
  float step = 0;  // Metres between the levels that they were rounded to; 0 if that does not show.
};

class HeightTile {
 public:
  // `tile` is the web map tile that the file is, or empty. The other arguments must outlive it.
  static absl::StatusOr<HeightTile> Open(const v1::HeightMap& spec, const v1::AssetRef& file,
                                         const std::string& tile, const AssetSource& assets);

  const RasterFile& raster() const { return raster_; }
  const Siting& siting() const { return siting_; }

  // Metres in the unit of its plan, if its values are heights whose own unit nothing gives.
  std::optional<double> UnitOfPlanAlone() const;

  absl::StatusOr<HeightSamples> Read(const Window& window) const;

 private:
  // height = offset + scale * value.
  struct Scale {
    double offset = 0;
    double scale = 1;
  };

  HeightTile(const v1::HeightMap& spec, RasterFile raster, Siting siting)
      : spec_(&spec), raster_(std::move(raster)), siting_(std::move(siting)) {}

  absl::StatusOr<Grid> ReadColours(const Window& window) const;
  absl::StatusOr<Grid> ReadGreys(const Window& window) const;
  absl::StatusOr<Scale> FindScale(const Grid& grid) const;

  const v1::HeightMap* spec_;
  RasterFile raster_;
  Siting siting_;
};

}  // namespace citygen
