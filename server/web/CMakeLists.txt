citygen_module(web PUBLIC absl::statusor absl::strings citygen_server_base
               PRIVATE Boost::headers gRPC::grpc++ OpenSSL::SSL Threads::Threads)
