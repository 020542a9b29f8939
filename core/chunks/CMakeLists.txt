citygen_module(chunks PUBLIC citygen_records absl::function_ref)
