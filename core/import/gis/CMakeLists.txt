citygen_module(import_gis PUBLIC citygen_assets citygen_terrain PRIVATE GDAL::GDAL PkgConfig::proj)
