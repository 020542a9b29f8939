#include <gtest/gtest.h>

#include "core/geometry/key.h"
#include "tests/fuzz/target.h"

namespace citygen::fuzz {
namespace {

class Reader : public testing::TestWithParam<const Target*> {};

TEST_P(Reader, AcceptsItsSeedsAndSurvivesDamageToThem) {
  constexpr int kRounds = 20;
  int refused = 0;
  for (const std::string& seed : GetParam()->seeds()) {
    EXPECT_TRUE(GetParam()->read(seed)) << testing::PrintToString(seed);
    for (int round = 0; round < kRounds; ++round) {
      const Key key = Key(round).WithBytes(seed);
      std::string damaged = seed;
      damaged[key.Below(seed.size())] = static_cast<char>(key.With("byte").value());
      refused += !GetParam()->read(damaged);
      refused += !GetParam()->read(seed.substr(0, seed.size() * round / kRounds));
    }
  }
  EXPECT_GT(refused, 0);
}

INSTANTIATE_TEST_SUITE_P(, Reader, testing::ValuesIn(Targets()),
                         [](const auto& target) { return std::string(target.param->name); });

}  // namespace
}  // namespace citygen::fuzz
