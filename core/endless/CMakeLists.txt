citygen_module(endless PUBLIC citygen_network absl::flat_hash_map absl::inlined_vector)
