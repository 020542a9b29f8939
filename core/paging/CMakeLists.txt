citygen_module(paging PUBLIC citygen_generator)
