if(NOT CITYGEN_SANITIZER)
  add_compile_options($<$<CONFIG:Release>:-O2>)
endif()

# In the order of the pipeline: a module links only those before it.
foreach(module base geometry terrain materials mesh models packing document network layout streets
               parcels buildings generator formats)
  add_subdirectory(${module})
endforeach()
add_subdirectory(allocator)

# A Vec2 arrives in two registers. To pair them GCC goes through memory, and the load stalls.
foreach(module geometry mesh streets parcels buildings)
  target_compile_options(citygen_${module} PRIVATE -fno-tree-slp-vectorize)
endforeach()
