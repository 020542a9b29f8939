citygen_module(assets PUBLIC citygen_base citygen_proto absl::function_ref)
