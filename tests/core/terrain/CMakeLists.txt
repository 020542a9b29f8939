citygen_test(terrain citygen_terrain GDAL::GDAL)
