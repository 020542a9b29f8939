# find_package(citygen COMPONENTS core stubs)
#
#   citygen::core    the generator, with its readers and exports; needs no gRPC
#   citygen::stubs   a gRPC client of CityService; needs none of the generator's libraries
#
# With no components, both are loaded.

include(CMakeFindDependencyMacro)
# The packages below test for features with the C compiler.
enable_language(C)
if(NOT citygen_FIND_COMPONENTS)
  set(citygen_FIND_COMPONENTS core stubs)
endif()

find_dependency(Protobuf)
include(${CMAKE_CURRENT_LIST_DIR}/proto-targets.cmake)
foreach(citygen_component IN LISTS citygen_FIND_COMPONENTS)
  if(citygen_component STREQUAL core)
    include(${CMAKE_CURRENT_LIST_DIR}/core_dependencies.cmake)
  elseif(citygen_component STREQUAL stubs)
    find_dependency(gRPC CONFIG)
  else()
    set(citygen_FOUND FALSE)
    set(citygen_NOT_FOUND_MESSAGE "There is no component ${citygen_component}, only core and stubs.")
    return()
  endif()
  include(${CMAKE_CURRENT_LIST_DIR}/${citygen_component}-targets.cmake)
endforeach()
