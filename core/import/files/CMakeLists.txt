citygen_module(import_files PUBLIC citygen_assets PRIVATE PkgConfig::archive)
