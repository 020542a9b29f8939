citygen_module(layout PUBLIC citygen_network)
