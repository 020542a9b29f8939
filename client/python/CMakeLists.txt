# Assembles the package in <build>/python: these sources, and the modules generated from the protos.
set(out ${PROJECT_BINARY_DIR}/python)
file(GLOB sources CONFIGURE_DEPENDS citygen/*.py citygen/py.typed)
file(GLOB protos CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/proto/citygen/v1/*.proto)
add_custom_command(
  OUTPUT ${out}/citygen/v1/__init__.py
  COMMAND ${CMAKE_COMMAND} -E make_directory ${out}/citygen/v1
  COMMAND ${CMAKE_COMMAND} -E copy ${sources} ${out}/citygen
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR}/proto --python_out=${out} --pyi_out=${out}
          ${protos}
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR}/proto --grpc_out=${out}
          --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_python_plugin>
          citygen/v1/city_service.proto
  COMMAND ${CMAKE_COMMAND} -E touch ${out}/citygen/v1/__init__.py
  DEPENDS ${sources} ${protos}
  COMMENT "Assembling the Python client")
add_custom_target(citygen_python ALL DEPENDS ${out}/citygen/v1/__init__.py)

install(DIRECTORY ${out}/citygen DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)
install(DIRECTORY examples DESTINATION share/doc/citygen USE_SOURCE_PERMISSIONS)
