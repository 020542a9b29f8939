if(NOT CITYGEN_BUILD_WEB)
  return()
endif()

find_program(NODE node REQUIRED)
file(GLOB programs CONFIGURE_DEPENDS *_test.ts)
foreach(program IN LISTS programs)
  cmake_path(GET program STEM name)
  string(REGEX REPLACE "(.*)_test" "web_\\1" name ${name})
  add_test(NAME ${name} COMMAND ${NODE} ${PROJECT_SOURCE_DIR}/client/web/tools/run.js ${program})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT
                       CITYGEN_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
endforeach()
