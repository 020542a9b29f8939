// A file that heights come from. To add a kind, declare its opener here and call it in
// land_source.cc.

#pragma once

#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "core/import/terrain/survey.h"
#include "core/terrain/grid.h"

namespace citygen {
namespace v1 {
class ContourDrawing;
class Contours;
class HeightMap;
}  // namespace v1

// It lives no longer than its spec and its assets, on the thread that opened it.
class LandSource {
 public:
  virtual ~LandSource() = default;

  // The extent is always there.
  virtual TerrainSurvey Survey() const = 0;

  // Whether reading all of it would mean a coarser spacing than it has.
  virtual bool is_large() const = 0;

  // Heights over `part` of the plan, or over all of the data; with no voids, and flooded up to
  // `water_level`.
  virtual absl::StatusOr<Field> Read(const std::optional<Box>& part, double water_level) const = 0;
};

using OpenedLand = absl::StatusOr<std::unique_ptr<LandSource>>;

// Null for flat land and hills.
OpenedLand OpenLandSource(const v1::Terrain& spec, const AssetSource& assets);

// `origin` is the spec's georeference.
OpenedLand OpenHeightMap(const v1::HeightMap& spec, const std::optional<LonLat>& origin,
                         const AssetSource& assets);
OpenedLand OpenContours(const v1::Contours& spec, const std::optional<LonLat>& origin,
                        const AssetSource& assets);
OpenedLand OpenContourDrawing(const v1::ContourDrawing& spec, const AssetSource& assets);

const v1::AssetRef& LandFileOf(const v1::Terrain& spec);

std::optional<LonLat> GeoreferenceOf(const v1::Terrain& spec);

// Gives some depth to what is at or below `level`. Elevation data has the sea at the height of its
// surface.
void Flood(Grid& heights, double level);

// The error for a part of the plan in which a file has nothing.
absl::Status MissesData(const v1::AssetRef& file);

}  // namespace citygen
