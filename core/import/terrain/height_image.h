// Writes heights as 16-bit rasters that can be read back as terrain with no options.

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/terrain/grid.h"
#include "core/terrain/projection.h"

namespace citygen {

// Names of the text chunks of a PNG, and of the metadata of a GeoTIFF. All are in metres.
inline constexpr char kSizeKey[] = "size";           // From the west edge to the east edge.
inline constexpr char kLowestKey[] = "min_height";   // Of black.
inline constexpr char kHighestKey[] = "max_height";  // Of white.

class HeightImage {
 public:
  explicit HeightImage(const Field& heights);

  // North row first.
  const std::vector<uint16_t>& samples() const { return samples_; }

  // What a reader needs to scale and place the samples.
  const std::vector<std::pair<std::string, double>>& facts() const { return facts_; }

  absl::StatusOr<std::string> Png() const { return Encode(false, std::nullopt); }

  // In plan metres, with the plan's projection if there is one.
  absl::StatusOr<std::string> GeoTiff(const std::optional<Projection>& projection) const {
    return Encode(true, projection);
  }

 private:
  absl::StatusOr<std::string> Encode(bool tiff, const std::optional<Projection>& projection) const;

  int width_;
  int height_;
  double spacing_;
  Vec2 corner_;
  double lowest_ = 0;
  double step_ = 1;
  std::vector<uint16_t> samples_;
  std::vector<std::pair<std::string, double>> facts_;
};

}  // namespace citygen
