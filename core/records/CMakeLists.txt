citygen_module(records PUBLIC citygen_textmap)
