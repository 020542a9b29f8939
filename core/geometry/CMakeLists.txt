citygen_module(geometry PUBLIC absl::inlined_vector PRIVATE PkgConfig::clipper PkgConfig::xxhash)
