citygen_module(city PUBLIC citygen_endless citygen_import_models citygen_import_terrain
               PRIVATE citygen_materials citygen_textmap)
