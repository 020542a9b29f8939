add_executable(packing_bench packing_bench.cc)
target_link_libraries(packing_bench PRIVATE citygen_paging citygen_box_models citygen_allocator
                      benchmark::benchmark_main)
