# Draco has a tinygltf of its own, of another version. As a shared library that comes after ours it
# gives way; as an archive it would not.
citygen_module(import_models PUBLIC citygen_assets citygen_models
               PRIVATE citygen_import_gis citygen_materials meshoptimizer::meshoptimizer
                       nlohmann_json::nlohmann_json PkgConfig::tinygltf PkgConfig::tinyobjloader
                       draco::draco ${CMAKE_DL_LIBS})

# assimp is loaded when a file needs it, so that no other command waits for it.
find_package(assimp CONFIG REQUIRED)
target_compile_definitions(citygen_import_models
                           PRIVATE CITYGEN_ASSIMP="$<TARGET_SONAME_FILE_NAME:assimp::assimp>")
target_include_directories(citygen_import_models SYSTEM
                           PRIVATE $<TARGET_PROPERTY:assimp::assimp,INTERFACE_INCLUDE_DIRECTORIES>)
