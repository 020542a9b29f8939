#include "server/base/slices.h"

#include <gtest/gtest.h>

#include "citygen/v1/city.pb.h"

namespace citygen::server {
namespace {

TEST(FillSliceTest, SlicesFitAndMergeToTheWholeHoweverManyIdsWereDeleted) {
  constexpr uint64_t kGenerated = 149'999'849'999'924;
  constexpr size_t kBytes = 1000;
  v1::City city;
  city.set_seed(7);
  for (int i = 0; i < 500; ++i) {
    city.add_nodes()->set_id(kGenerated + i);
    city.mutable_deleted_ids()->add_roads(kGenerated + i);
    city.mutable_deleted_ids()->add_cells(kGenerated - i);
  }
  v1::City merged;
  size_t next = 0;
  do {
    v1::City slice;
    next = FillSlice(city, next, slice, kBytes);
    EXPECT_LE(slice.ByteSizeLong(), kBytes);
    merged.MergeFrom(slice);
  } while (next != 0);
  EXPECT_EQ(merged.SerializeAsString(), city.SerializeAsString());
}

}  // namespace
}  // namespace citygen::server
