citygen_module(generator PUBLIC citygen_buildings PRIVATE TBB::tbb absl::synchronization)
