#include <gmock/gmock.h>

#include "core/base/assert.h"

int main(int argc, char** argv) {
  citygen::internal::assertions_on = true;
  testing::InitGoogleMock(&argc, argv);
  return RUN_ALL_TESTS();
}
