citygen_module(document PUBLIC citygen_terrain absl::function_ref
               PRIVATE nlohmann_json::nlohmann_json)
