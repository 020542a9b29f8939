# citygen_module(<name> [PUBLIC <target>...] [PRIVATE <target>...])
#
# Makes the static library citygen_<name> of the sources in the current folder. The folder is
# published through an include root of its own, so a module can include only the headers of modules
# that it links: this is what keeps dependencies pointing one way.
function(citygen_module name)
  cmake_parse_arguments(ARG "" "" "PUBLIC;PRIVATE" ${ARGN})
  foreach(linked IN LISTS ARG_PUBLIC ARG_PRIVATE)
    if(linked MATCHES "^citygen_" AND NOT TARGET ${linked})
      message(FATAL_ERROR "citygen_${name} may link only modules before it, and so not ${linked}")
    endif()
  endforeach()
  file(GLOB sources CONFIGURE_DEPENDS *.cc *.h)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  add_library(citygen_${name} STATIC ${sources})

  set(root ${PROJECT_BINARY_DIR}/include/${name})
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  string(REGEX MATCH "^[a-z]+" top ${folder})
  set_property(GLOBAL APPEND PROPERTY CITYGEN_MODULES_${top} ${name})
  cmake_path(GET folder PARENT_PATH parent)
  file(MAKE_DIRECTORY ${root}/${parent})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/${folder} SYMBOLIC)
  target_include_directories(citygen_${name} PUBLIC $<BUILD_INTERFACE:${root}>)
  target_link_libraries(citygen_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()

# citygen_test(<name> <target>...)
#
# Makes the GoogleTest program <name>_test of the sources in the current folder.
function(citygen_test name)
  file(GLOB sources CONFIGURE_DEPENDS *.cc)
  add_executable(${name}_test ${sources})
  target_include_directories(${name}_test PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name}_test PRIVATE ${ARGN} citygen_test_main)
  add_test(NAME ${name} COMMAND ${name}_test WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT
                       CITYGEN_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
endfunction()
