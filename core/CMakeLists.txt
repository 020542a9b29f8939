if(NOT CITYGEN_SANITIZER)
  add_compile_options($<$<CONFIG:Release>:-O2>)
endif()

# In the order of the pipeline: a module links only those before it.
foreach(module base geometry terrain materials mesh models packing document network layout streets
               parcels buildings generator formats)
  add_subdirectory(${module})
endforeach()
add_subdirectory(allocator)
