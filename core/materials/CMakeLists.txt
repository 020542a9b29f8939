citygen_module(materials PUBLIC citygen_terrain PRIVATE PNG::PNG absl::cleanup absl::synchronization)
