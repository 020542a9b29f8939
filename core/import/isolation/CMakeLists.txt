citygen_module(import_isolation PUBLIC citygen_import_files PRIVATE PkgConfig::seccomp)
