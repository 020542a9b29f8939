citygen_module(cli PUBLIC citygen_formats
               PRIVATE citygen_stubs CLI11::CLI11 OpenSSL::Crypto absl::cleanup)
target_compile_definitions(citygen_cli PRIVATE CITYGEN_VERSION="${PROJECT_VERSION}")

add_executable(citygen main.cc)
target_link_libraries(citygen PRIVATE citygen_cli)
target_link_libraries(citygen PRIVATE citygen_allocator)
install(TARGETS citygen)
