citygen_module(network PUBLIC citygen_document PRIVATE Boost::headers citygen_materials)
