citygen_module(terrain PUBLIC citygen_base citygen_geometry citygen_proto absl::function_ref)
