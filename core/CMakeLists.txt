if(NOT CITYGEN_SANITIZER)
  add_compile_options($<$<CONFIG:Release>:-O2>)
endif()

# A module links only those before it. The stages come before every reader of files.
foreach(module base geometry assets terrain materials mesh models packing document network endless
               streets parcels buildings textmap records chunks import/files import/isolation
               import/gis import/terrain import/roads import/models city layout generator paging
               formats)
  add_subdirectory(${module})
endforeach()
add_subdirectory(allocator)

# A Vec2 arrives in two registers. To pair them GCC goes through memory, and the load stalls.
foreach(module geometry mesh streets parcels buildings)
  target_compile_options(citygen_${module} PRIVATE -fno-tree-slp-vectorize)
endforeach()
