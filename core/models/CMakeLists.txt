citygen_module(models PUBLIC citygen_mesh citygen_proto)
