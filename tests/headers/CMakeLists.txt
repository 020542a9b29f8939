# Two headers that define one name break any program that links both, and no compiler sees it unless
# it is given both. This one is given them all.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/core/*.h
     ${PROJECT_SOURCE_DIR}/server/*.h ${PROJECT_SOURCE_DIR}/client/cli/*.h)
list(TRANSFORM headers REPLACE "(.+)" "#include \"\\1\"")
list(JOIN headers "\n" text)
file(CONFIGURE OUTPUT all_headers.cc CONTENT "${text}\n")

get_target_property(gdal GDAL::GDAL INTERFACE_INCLUDE_DIRECTORIES)
list(TRANSFORM gdal PREPEND -isystem)
list(TRANSFORM PostgreSQL_INCLUDE_DIRS PREPEND -isystem OUTPUT_VARIABLE postgres)
add_test(NAME one_definition
         COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only -I${PROJECT_SOURCE_DIR}
                 -isystem${PROJECT_BINARY_DIR}/proto ${gdal} ${postgres} all_headers.cc)
