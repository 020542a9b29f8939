citygen_module(generator PUBLIC citygen_chunks citygen_city absl::flat_hash_map
               PRIVATE TBB::tbb absl::synchronization)
# ThreadSanitizer would see only the half of TBB that is in its headers.
if(CITYGEN_SANITIZER STREQUAL thread)
  set_source_files_properties(thread_pool.cc PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
endif()
