add_executable(citygen-load main.cc audience.cc baselines.cc child_server.cc drag.cc flight.cc)
target_include_directories(citygen-load PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(citygen-load PRIVATE citygen_document citygen_stubs absl::synchronization citygen_allocator)
add_dependencies(citygen-load citygen-server)

# Only that it runs, and that every watcher ends at the last revision: no timing is judged.
add_test(NAME load_generator
         COMMAND citygen-load ${CMAKE_CURRENT_SOURCE_DIR}/small_city.json 5 1 30)
add_test(NAME load_flight COMMAND citygen-load flight 1)
