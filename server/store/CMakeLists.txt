citygen_module(store PUBLIC citygen_metrics citygen_server_base
               PRIVATE OpenSSL::Crypto PkgConfig::xxhash PostgreSQL::PostgreSQL SQLite::SQLite3)
