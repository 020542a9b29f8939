foreach(module base metrics store resources history watch session rpc web)
  add_subdirectory(${module})
endforeach()

add_executable(citygen-server main.cc credentials.cc listeners.cc options.cc store_commands.cc)
target_include_directories(citygen-server PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(citygen-server PRIVATE citygen_rpc citygen_web CLI11::CLI11 OpenSSL::SSL)
target_link_libraries(citygen-server PRIVATE citygen_allocator)
install(TARGETS citygen-server)
