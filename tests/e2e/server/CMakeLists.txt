# Each file is one test, run by Debian's own Python, which has grpcio.
find_program(CITYGEN_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB files CONFIGURE_DEPENDS test_*.py)
foreach(file IN LISTS files)
  cmake_path(GET file STEM name)
  string(REPLACE "test_" "server_" name ${name})
  add_test(NAME ${name} COMMAND ${CITYGEN_PYTHON} -B -m pytest -q -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES TIMEOUT 1800 ENVIRONMENT
    "CITYGEN_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endforeach()

# It measures the peak memory of servers, which trim themselves too late on a crowded machine.
set_tests_properties(server_isolation PROPERTIES RUN_SERIAL ON)
