citygen_module(network PUBLIC citygen_document citygen_models citygen_terrain
               PRIVATE absl::flat_hash_map absl::inlined_vector Boost::headers citygen_materials)
