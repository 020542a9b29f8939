citygen_module(network PUBLIC citygen_document citygen_models
               PRIVATE Boost::headers citygen_materials citygen_packing)
