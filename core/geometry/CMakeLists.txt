citygen_module(geometry PUBLIC citygen_base absl::inlined_vector
               PRIVATE PkgConfig::clipper PkgConfig::xxhash)

# xxHash keeps its sums in registers only once its inner loop is unrolled.
set_source_files_properties(key.cc PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
