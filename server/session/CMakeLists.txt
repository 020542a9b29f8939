citygen_module(session PUBLIC citygen_watch PRIVATE citygen_stubs)
