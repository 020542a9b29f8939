# citygen_proto holds the messages and knows no gRPC; citygen_stubs adds the services, which are the
# files named *_service.proto.
file(GLOB protos CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} citygen/v1/*.proto)
set(out ${CMAKE_CURRENT_BINARY_DIR})
set(CMAKE_UNITY_BUILD OFF)  # Generated sources share their private names.
set(message_sources)
set(stub_sources)
foreach(proto IN LISTS protos)
  string(REGEX REPLACE "\\.proto$" "" stem ${out}/${proto})
  set(outputs ${stem}.pb.cc ${stem}.pb.h)
  set(plugin)
  if(proto MATCHES "_service\\.proto$")
    list(APPEND outputs ${stem}.grpc.pb.cc ${stem}.grpc.pb.h)
    list(APPEND stub_sources ${stem}.pb.cc ${stem}.grpc.pb.cc)
    set(plugin --grpc_out=${out} --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
  else()
    list(APPEND message_sources ${stem}.pb.cc)
  endif()
  add_custom_command(
    OUTPUT ${outputs}
    COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=${out} ${plugin} ${proto}
    DEPENDS ${proto}
    COMMENT "Compiling ${proto}")
endforeach()

add_library(citygen_proto STATIC ${message_sources})
target_include_directories(citygen_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${out}>)
target_link_libraries(citygen_proto PUBLIC protobuf::libprotobuf)

if(stub_sources)
  add_library(citygen_stubs STATIC ${stub_sources})
  target_link_libraries(citygen_stubs PUBLIC citygen_proto gRPC::grpc++)
endif()
