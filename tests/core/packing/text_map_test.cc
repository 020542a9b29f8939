#include "core/textmap/text_map.h"

#include <gmock/gmock.h>

#include "core/packing/islands.h"

namespace citygen {
namespace {

using ::testing::HasSubstr;

std::string FaultOf(std::string_view bytes) { return ParseTextMap(bytes).status().ToString(); }

TEST(TextMapTest, ReadsTheSameHoweverItWasSaved) {
  using enum MapSquare;
  std::string utf16 = "\xff\xfe";
  for (const char c : std::string_view(".#~\r\nPX.\r\n")) utf16 += {c, '\0'};
  for (const std::string& saved :
       {std::string(".#~\nPX."), std::string(".#~\r\nPX.\r\n"), std::string(".#~\rpx.\r"),
        std::string("\xef\xbb\xbf.#~\nPX.\n"), std::string("\n.#~  \nPX.\t\n \n\r\n"), utf16}) {
    const auto squares = ParseTextMap(saved);
    ASSERT_EQ(squares.status(), absl::OkStatus()) << saved;
    EXPECT_EQ(squares->width(), 3);
    EXPECT_EQ(squares->values(), (std::vector{kPark, kBlocked, kEmpty, kEmpty, kRoad, kWater}));
  }
}

TEST(TextMapTest, NamesAFaultWithItsPlace) {
  EXPECT_THAT(FaultOf("...\r\n..?\r\n"), HasSubstr(R"(line 2, column 3: "?" is not)"));
  EXPECT_THAT(FaultOf("\xef\xbb\xbf.\xc3\xa9."), HasSubstr("line 1, column 2: \"\xc3\xa9\""));
  EXPECT_THAT(FaultOf("\n.\xe9."), HasSubstr("line 2, column 2: the byte 233"));
  EXPECT_THAT(FaultOf(". ."), HasSubstr("column 2: a space"));
  EXPECT_THAT(FaultOf("...\n..\n..."),
              HasSubstr("line 2 has 2 squares, but those before it have 3"));
  EXPECT_THAT(FaultOf("...\n\n..."), HasSubstr("line 2 has 0 squares"));
  EXPECT_THAT(FaultOf(" \n"), HasSubstr("no squares"));
}

TEST(TextMapTest, HoldsToItsLimit) {
  std::string column;
  for (int i = 0; i < kMaxMapSide; ++i) column += ".\n";
  EXPECT_TRUE(ParseTextMap(column).ok());
  EXPECT_TRUE(ParseTextMap(std::string(kMaxMapSide, '.')).ok());
  EXPECT_THAT(FaultOf(column + "."), HasSubstr("at most 2000 lines"));
  EXPECT_THAT(FaultOf(std::string(kMaxMapSide + 1, '.')), HasSubstr("line 1 has 2001 squares"));
}

TEST(IslandsTest, OutlinesAreSimpleAndHoldExactlyTheirSquares) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    const Islands islands(Tabulate(14, 11, [&](int x, int y) {
      return static_cast<uint8_t>(Key(seed).With(x).With(y).Chance(0.62));
    }));
    const std::vector<Polygon> outlines = islands.Outlines();
    for (int island = 0; island < std::ssize(outlines); ++island) {
      for (const Ring& ring : outlines[island]) {
        EXPECT_TRUE(IsSimple(ring)) << seed;
        EXPECT_EQ(Area(ring) > 0, &ring == outlines[island].data()) << seed;
      }
      for (int i = 0; i < 14 * 11; ++i) {
        const int x = i % 14;
        const int y = i / 14;
        ASSERT_EQ(Contains(outlines[island], {x + 0.5, y + 0.5}), islands.IslandAt(x, y) == island);
      }
    }
  }
}

}  // namespace
}  // namespace citygen
