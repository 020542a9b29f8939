find_package(GTest CONFIG REQUIRED)
find_package(benchmark REQUIRED)

# Tests wait on the compiler far longer than on their own code.
if(NOT CITYGEN_SANITIZER)
  add_compile_options(-O0)
endif()

file(GLOB_RECURSE lists CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
list(FILTER lists EXCLUDE REGEX "node_modules|^CMakeLists")
foreach(list IN LISTS lists)
  cmake_path(GET list PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
