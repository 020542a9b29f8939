citygen_test(mesh citygen_mesh meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json
             PkgConfig::zstd)
