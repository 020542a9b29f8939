cmake_minimum_required(VERSION 3.25)
project(citygen VERSION 1.0.0 LANGUAGES C CXX)

option(CITYGEN_BUILD_TESTS "Build the tests and benchmarks" ON)
option(CITYGEN_BUILD_WEB "Build the editor, which needs Node.js 18 or later" ON)
set(CITYGEN_SANITIZER "" CACHE STRING "Value of -fsanitize=, or empty for none")

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME Runtime)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/modules.cmake)

add_subdirectory(proto)
add_subdirectory(core)
add_subdirectory(server)
add_subdirectory(client/cli)
add_subdirectory(client/python)
if(CITYGEN_BUILD_WEB)
  add_subdirectory(client/web)
endif()

include(cmake/install.cmake)

if(CITYGEN_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
