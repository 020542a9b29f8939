citygen_module(mesh PUBLIC citygen_base citygen_geometry
               PRIVATE meshoptimizer::meshoptimizer PkgConfig::zstd)
