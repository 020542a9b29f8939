citygen_module(import_roads PUBLIC citygen_import_gis
               PRIVATE EXPAT::EXPAT nlohmann_json::nlohmann_json Threads::Threads ZLIB::ZLIB)
# Reading a map is a small part of importing it, and these libraries are slow to optimise.
set_source_files_properties(osm_json.cc osm_pbf.cc PROPERTIES COMPILE_OPTIONS -O1)
