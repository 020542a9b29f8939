citygen_module(layout PUBLIC citygen_city PRIVATE citygen_import_roads Boost::headers)
