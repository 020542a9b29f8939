# For `tests/sanitize stages`. The rest is compiled as in the ordinary build, and so comes from the
# compiler cache.
function(citygen_sanitize_stages)
  foreach(module geometry mesh streets parcels buildings)
    target_compile_options(citygen_${module} PRIVATE -fsanitize=address,undefined
                           -fno-sanitize-recover=all -g1 -O0)
    target_link_options(citygen_${module} INTERFACE -fsanitize=address,undefined)
  endforeach()
endfunction()
cmake_language(DEFER CALL citygen_sanitize_stages)
