citygen_module(store PUBLIC citygen_server_base PRIVATE SQLite::SQLite3 PostgreSQL::PostgreSQL)
