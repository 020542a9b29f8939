citygen_module(document PUBLIC citygen_terrain)
