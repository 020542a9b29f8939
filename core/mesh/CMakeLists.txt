citygen_module(mesh PUBLIC citygen_base citygen_geometry
               PRIVATE meshoptimizer::meshoptimizer PkgConfig::zstd)
set_source_files_properties(mesh_builder.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
