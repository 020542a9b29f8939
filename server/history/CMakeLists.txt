citygen_module(history
  PUBLIC citygen_resources)

set(out ${CMAKE_CURRENT_BINARY_DIR})
add_custom_command(
  OUTPUT ${out}/record.pb.cc ${out}/record.pb.h
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} -I ${PROJECT_SOURCE_DIR}/proto
          --cpp_out=${out} record.proto
  DEPENDS record.proto
  COMMENT "Compiling record.proto")
target_sources(citygen_history PRIVATE ${out}/record.pb.cc)
set_source_files_properties(${out}/record.pb.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(citygen_history SYSTEM PRIVATE ${out})
