include(${CMAKE_CURRENT_LIST_DIR}/core_dependencies.cmake)

# What only the server and the clients link.
find_package(CLI11 REQUIRED)
find_package(gRPC CONFIG REQUIRED)
find_package(mimalloc REQUIRED)
find_package(PostgreSQL REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED)
