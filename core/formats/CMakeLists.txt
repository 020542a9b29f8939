citygen_module(formats PUBLIC citygen_generator citygen_layout
               PRIVATE citygen_materials PkgConfig::archive)
