// What an .aux.xml file says of its raster. GDAL and QGIS put there whatever a format has no room
// for, and whatever is set on a file afterwards.

#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace citygen {

struct RasterSidecar {
  struct Band {
    std::optional<double> no_data;
    std::optional<double> offset;
    std::optional<double> scale;
    std::string unit;
    bool alpha = false;
  };

  // Empty if the text is no XML. Use it inside a GdalScope.
  static std::optional<RasterSidecar> Parse(std::string_view xml);

  Band band(int number) const { return bands.contains(number) ? bands.at(number) : Band{}; }

  std::string system;  // As WKT, or empty.
  std::optional<std::array<double, 6>> transform;
  std::map<int, Band> bands;
};

}  // namespace citygen
