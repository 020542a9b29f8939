citygen_module(web PUBLIC absl::statusor absl::strings
               PRIVATE Boost::headers gRPC::grpc++ Threads::Threads)
