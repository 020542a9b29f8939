citygen_module(geometry PRIVATE PkgConfig::clipper PkgConfig::xxhash)
