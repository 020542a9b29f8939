add_executable(generator_bench generator_bench.cc)
target_include_directories(generator_bench PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(generator_bench PRIVATE
                           REFERENCE_CITY="${PROJECT_SOURCE_DIR}/tests/bench/reference_city.json")
target_link_libraries(generator_bench PRIVATE citygen_paging citygen_random_city
                      citygen_allocator benchmark::benchmark_main)
