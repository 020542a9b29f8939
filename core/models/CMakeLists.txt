citygen_module(models PUBLIC citygen_mesh citygen_terrain
               PRIVATE citygen_materials meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json
                       PkgConfig::tinygltf PkgConfig::tinyobjloader)
