citygen_module(materials PUBLIC citygen_assets citygen_geometry
               PRIVATE PNG::PNG absl::cleanup absl::synchronization)
