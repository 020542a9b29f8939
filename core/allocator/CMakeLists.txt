# For programs to link; the core library leaves the choice of allocator to them.
if(CITYGEN_SANITIZER)
  add_library(citygen_allocator INTERFACE)
else()
  add_library(citygen_allocator OBJECT allocator.cc recent_blocks.cc)
  target_link_libraries(citygen_allocator PUBLIC mimalloc)
endif()
