citygen_module(terrain PUBLIC citygen_geometry citygen_proto absl::statusor absl::strings PRIVATE GDAL::GDAL)
