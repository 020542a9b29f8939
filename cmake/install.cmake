# The component Runtime is what runs, and is the .deb; programs add themselves to it. Development is
# the CMake package.

install(DIRECTORY proto/citygen DESTINATION share/citygen/proto)
install(DIRECTORY deploy/grafana deploy/haproxy deploy/prometheus DESTINATION share/citygen)
install(FILES deploy/systemd/citygen-server.service DESTINATION lib/systemd/system)
install(FILES LICENSE DESTINATION share/doc/citygen RENAME copyright)
install(DIRECTORY docs/ DESTINATION share/doc/citygen)

set(package_dir lib/cmake/citygen)
get_property(core_modules GLOBAL PROPERTY CITYGEN_MODULES_core)
list(APPEND core_modules allocator)
list(TRANSFORM core_modules PREPEND citygen_ OUTPUT_VARIABLE core_targets)
add_library(citygen_core INTERFACE)
target_link_libraries(citygen_core INTERFACE ${core_targets})
target_compile_features(citygen_core INTERFACE cxx_std_20)
# The linker may keep the user's copy of an inline function, which must round as ours do.
target_compile_options(citygen_core INTERFACE -ffp-contract=off)

# Exports citygen_<name> as citygen::<name>, for each name.
function(citygen_export set)
  foreach(name IN LISTS ARGN)
    set_target_properties(citygen_${name} PROPERTIES EXPORT_NAME ${name})
    install(TARGETS citygen_${name} EXPORT ${set} ARCHIVE DESTINATION lib COMPONENT Development
            INCLUDES DESTINATION include/citygen)
  endforeach()
  install(EXPORT ${set} NAMESPACE citygen:: FILE ${set}-targets.cmake DESTINATION ${package_dir}
          COMPONENT Development)
endfunction()
citygen_export(proto proto)
citygen_export(stubs stubs)
citygen_export(core core ${core_modules})

install(DIRECTORY core ${PROJECT_BINARY_DIR}/proto/citygen DESTINATION include/citygen
        COMPONENT Development FILES_MATCHING PATTERN *.h)
install(CODE "set(table \"${PROJECT_SOURCE_DIR}/cmake/released_headers.txt\")
              set(tree \"${PROJECT_SOURCE_DIR}\")" COMPONENT Development)
install(SCRIPT cmake/released_headers.cmake COMPONENT Development)
include(CMakePackageConfigHelpers)
write_basic_package_version_file(citygen-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/citygen-config.cmake cmake/core_dependencies.cmake
              ${PROJECT_BINARY_DIR}/citygen-config-version.cmake
        DESTINATION ${package_dir} COMPONENT Development)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Citygen Server maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Server and tools for procedural cities")
set(CPACK_PACKAGE_DESCRIPTION
    "A gRPC server that holds cities, applies edits and streams the meshes that change,\nwith its command line, browser editor and Python client.")
set(CPACK_STRIP_FILES ON)
set(CPACK_COMPONENTS_ALL Runtime)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_NAME citygen)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libassimp5)  # It is loaded, not linked.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-grpcio, python3-protobuf")
include(CPack)
