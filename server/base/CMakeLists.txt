citygen_module(server_base
  PUBLIC citygen_base Threads::Threads
  PRIVATE nlohmann_json::nlohmann_json OpenSSL::Crypto protobuf::libprotobuf spdlog::spdlog)
