citygen_module(packing PUBLIC citygen_models)
