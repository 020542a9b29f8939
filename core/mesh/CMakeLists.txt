citygen_module(mesh PUBLIC citygen_geometry PRIVATE meshoptimizer::meshoptimizer PkgConfig::zstd)
