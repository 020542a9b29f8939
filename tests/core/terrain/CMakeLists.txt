citygen_test(terrain citygen_import_terrain GDAL::GDAL)
