#include "tests/core/terrain/fixture.h"

#include <cpl_conv.h>
#include <cpl_vsi.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include "core/import/terrain/load_terrain.h"
#include "core/terrain/hills.h"

namespace citygen {

std::string TestRaster::Bytes() const {
  GDALAllRegister();
  CPLSetConfigOption("GDAL_PAM_ENABLED", "NO");
  const char* path = "/vsimem/test_raster";
  const char* sparse[] = {"TILED=YES", "SPARSE_OK=TRUE", nullptr};
  GDALDatasetH dataset =
      GDALCreate(GDALGetDriverByName(value ? "MEM" : "GTiff"), path, width, height, bands,
                 GDALGetDataTypeByName(type), value ? nullptr : sparse);
  for (int band = 0; band < bands && value; ++band) {
    std::vector<double> values;
    for (int row = 0; row < height; ++row) {
      for (int column = 0; column < width; ++column) values.push_back(value(column, row, band));
    }
    GDALRasterBandH target = GDALGetRasterBand(dataset, band + 1);
    EXPECT_EQ(GDALRasterIO(target, GF_Write, 0, 0, width, height, values.data(), width, height,
                           GDT_Float64, 0, 0),
              CE_None);
    if (no_data) GDALSetRasterNoDataValue(target, *no_data);
  }
  if (transform) GDALSetGeoTransform(dataset, std::array(*transform).data());
  if (epsg != 0) {
    OGRSpatialReferenceH system = OSRNewSpatialReference(nullptr);
    OSRImportFromEPSG(system, epsg);
    GDALSetSpatialRef(dataset, system);
    OSRRelease(system);
  }
  if (value) {
    GDALClose(GDALCreateCopy(GDALGetDriverByName(driver), path, dataset, FALSE, nullptr, nullptr,
                             nullptr));
  }
  GDALClose(dataset);
  vsi_l_offset size = 0;
  const GByte* start = VSIGetMemFileBuffer(path, &size, FALSE);
  std::string bytes(start, start + size);
  VSIUnlink(path);
  return bytes;
}

absl::StatusOr<std::shared_ptr<const std::string>> TerrainTest::Read(
    const v1::AssetRef& ref) const {
  const auto file = files_.find(ref.path());
  if (file == files_.end()) return absl::NotFoundError(ref.path());
  return std::make_shared<const std::string>(file->second);
}

void TerrainTest::Put(v1::AssetRef* ref, const std::string& name, std::string bytes) {
  ref->set_path(name);
  files_[name] = std::move(bytes);
}

v1::HeightMap& TerrainTest::UseHeightMap(const std::string& name, std::string bytes) {
  Put(spec_.mutable_height_map()->mutable_file(), name, std::move(bytes));
  return *spec_.mutable_height_map();
}

std::shared_ptr<const Terrain> TerrainTest::Load() const {
  const auto terrain = LoadTerrain(spec_, 1, *this);
  EXPECT_TRUE(terrain.ok()) << terrain.status();
  return terrain.value_or(MakePlain());
}

std::string TerrainTest::Error() const {
  return std::string(LoadTerrain(spec_, 1, *this).status().message());
}

}  // namespace citygen
