citygen_module(import_roads PUBLIC citygen_import_gis
               PRIVATE EXPAT::EXPAT Threads::Threads ZLIB::ZLIB)
# Reading a map is a small part of importing it, and libosmium is slow to optimise.
set_source_files_properties(osm_file.cc PROPERTIES COMPILE_OPTIONS -O1)
