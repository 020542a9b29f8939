citygen_module(metrics PUBLIC citygen_server_base PRIVATE prometheus-cpp::pull)
set_target_properties(citygen_metrics PROPERTIES UNITY_BUILD OFF)
