citygen_module(web PUBLIC absl::statusor absl::strings
               PRIVATE citygen_server_base Boost::headers gRPC::grpc++ Threads::Threads)
