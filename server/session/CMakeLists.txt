citygen_module(session PUBLIC citygen_watch)
