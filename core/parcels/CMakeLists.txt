citygen_module(parcels PUBLIC citygen_streets)
