citygen_module(watch PUBLIC citygen_history)
