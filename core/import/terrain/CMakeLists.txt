citygen_module(import_terrain PUBLIC citygen_import_gis PRIVATE GDAL::GDAL)
