citygen_module(rpc
  PUBLIC citygen_session
  PRIVATE citygen_formats citygen_layout citygen_materials citygen_stubs gRPC::grpc++_reflection
          absl::synchronization ZLIB::ZLIB)
target_compile_definitions(citygen_rpc PUBLIC CITYGEN_VERSION="${PROJECT_VERSION}")
