if(NOT CITYGEN_SANITIZER)
  add_compile_options($<$<CONFIG:Release>:-O2>)
endif()

# In the order of the pipeline: a module links only those before it.
foreach(module base geometry terrain materials document network layout mesh streets parcels
               buildings generator formats)
  add_subdirectory(${module})
endforeach()
