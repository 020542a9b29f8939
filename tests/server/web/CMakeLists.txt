citygen_test(web citygen_web gRPC::grpc++)
