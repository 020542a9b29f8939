citygen_module(metrics PUBLIC citygen_server_base PRIVATE prometheus-cpp::core)
