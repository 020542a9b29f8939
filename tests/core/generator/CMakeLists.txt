citygen_test(generator citygen_paging citygen_layout citygen_random_city citygen_box_models
             citygen_coverage citygen_allocator)
