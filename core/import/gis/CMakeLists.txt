citygen_module(import_gis PUBLIC citygen_import_isolation citygen_terrain
               PRIVATE GDAL::GDAL nlohmann_json::nlohmann_json PkgConfig::proj)
