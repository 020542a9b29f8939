// Makes terrain files in memory.

#pragma once

#include <gmock/gmock.h>

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "citygen/v1/terrain.pb.h"
#include "core/import/terrain/survey.h"
#include "core/terrain/terrain.h"

namespace citygen {

struct TestRaster {
  const char* driver = "GTiff";
  const char* type = "Float32";
  int width = 64;
  int height = 64;
  int bands = 1;
  std::function<double(int column, int row, int band)> value;  // Empty leaves a sparse file.
  std::optional<std::array<double, 6>> transform;
  int epsg = 0;
  std::optional<double> no_data;

  std::string Bytes() const;
};

class TerrainTest : public ::testing::Test, public AssetSource {
 public:
  absl::StatusOr<std::shared_ptr<const std::string>> Read(const v1::AssetRef& ref) const override;

 protected:
  void Put(v1::AssetRef* ref, const std::string& name, std::string bytes);

  // Makes it the spec's source.
  v1::HeightMap& UseHeightMap(const std::string& name, std::string bytes);

  // Flat land, and a failure of the test, if the spec does not load.
  std::shared_ptr<const Terrain> Load() const;

  // Empty if it does load.
  std::string Error() const;

  v1::Terrain spec_;

 private:
  std::map<std::string, std::string> files_;
};

inline bool Wet(const Terrain& terrain, Vec2 p) {
  return terrain.has_water() && terrain.Height(p) < terrain.WaterLevel(p);
}

}  // namespace citygen
