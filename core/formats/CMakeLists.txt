citygen_module(formats PUBLIC citygen_paging citygen_layout
               PRIVATE citygen_materials PkgConfig::archive)
