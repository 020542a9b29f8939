citygen_test(store citygen_store)
