# For `tests/sanitize --quick`: instruments only the code that threads share. The rest is compiled as
# in the ordinary build, and so comes from the compiler cache.
function(citygen_sanitize_shared)
  foreach(target citygen_network citygen_endless citygen_city citygen_chunks citygen_generator
                 citygen_paging citygen_server_base citygen_metrics citygen_store
                 citygen_resources citygen_history citygen_watch citygen_session
                 citygen_rpc citygen-server)
    target_compile_options(${target} PRIVATE -fsanitize=${SANITIZER} -fno-sanitize-recover=all -g1
                           -O0)
  endforeach()
  # ThreadSanitizer must see the guard of a static that one thread makes and others then read.
  foreach(file buildings/prototypes buildings/stock_shapes document/presets)
    cmake_path(GET file PARENT_PATH module)
    set_source_files_properties(core/${file}.cc TARGET_DIRECTORY citygen_${module}
                                PROPERTIES COMPILE_OPTIONS "-fsanitize=${SANITIZER};-g1")
  endforeach()
  set_source_files_properties(core/generator/thread_pool.cc TARGET_DIRECTORY citygen_generator
                              PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
  target_link_options(citygen-server PRIVATE -fsanitize=${SANITIZER})
  get_target_property(libraries citygen-server LINK_LIBRARIES)
  list(REMOVE_ITEM libraries citygen_allocator)
  set_target_properties(citygen-server PROPERTIES LINK_LIBRARIES "${libraries}")
endfunction()
cmake_language(DEFER CALL citygen_sanitize_shared)
