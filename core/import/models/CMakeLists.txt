citygen_module(import_models PUBLIC citygen_assets citygen_models
               PRIVATE citygen_import_gis citygen_materials meshoptimizer::meshoptimizer
                       nlohmann_json::nlohmann_json PkgConfig::tinygltf PkgConfig::tinyobjloader)
