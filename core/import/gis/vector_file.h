// The lines and areas of a vector file, in any projection and text encoding.

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/geometry/vec.h"

namespace citygen {

struct VectorFile {
  struct Feature {
    // Empty where it has none.
    const std::string& value(size_t field) const;

    bool area = false;
    // Its lines, or the rings of its polygons, each ending with its first point.
    std::vector<std::vector<Vec3>> paths;
    // In order of field. GeoJSON from OpenStreetMap has thousands, of which a feature sets a few.
    std::vector<std::pair<size_t, std::string>> values;
  };

  // Whether x and y are longitude and latitude on WGS 84. If not, they are metres.
  bool placed = false;
  std::vector<std::string> fields;
  std::vector<Feature> features;  // In the file's order. Points are left out.
  size_t shapeless = 0;           // Features that have no geometry, or one that GDAL drops.
  Box bounds;
  // Metres in the unit of height that its coordinate system names, and in that of x and y before
  // they were turned into degrees.
  std::optional<double> height_unit;
  double plan_unit = 0;
  std::string note;  // Says which layers were read, if it has others.

  // Of the bounds; or of their short way round, if they lie across the 180th meridian.
  Vec2 Middle() const;
};

// What to take from a file of several layers.
struct LayerWish {
  std::string name;         // The user's choice, or empty.
  std::string_view option;  // By which the user can give one.
  bool areas = false;       // Or else lines.
  std::vector<std::string_view>
      hints;  // How names of such layers or their fields start, in lower case.
};

// By its name or its first bytes.
bool IsVectorFile(const v1::AssetRef& file, const AssetSource& assets);

// Opens nothing but the file and its companions. Errors name the file.
absl::StatusOr<VectorFile> ReadVectorFile(const v1::AssetRef& file, const AssetSource& assets,
                                          const LayerWish& wish = {});

}  // namespace citygen
