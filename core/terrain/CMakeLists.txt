citygen_module(terrain PUBLIC citygen_geometry citygen_proto absl::statusor absl::strings
               absl::str_format PRIVATE GDAL::GDAL)
