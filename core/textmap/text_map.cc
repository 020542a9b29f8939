#include "core/textmap/text_map.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <string>
#include <vector>

#include "core/base/append.h"
#include "core/base/text.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

// The largest map in UTF-32, with room for spaces.
constexpr size_t kMostMapBytes = 20'000'000;
constexpr int kMostSubdivisions = 32;

std::optional<MapSquare> SquareOf(char symbol) {
  switch (symbol) {
    case '.':
      return MapSquare::kEmpty;
    case '#':
      return MapSquare::kRoad;
    case '~':
      return MapSquare::kWater;
    case 'P':
    case 'p':
      return MapSquare::kPark;
    case 'X':
    case 'x':
      return MapSquare::kBlocked;
    default:
      return std::nullopt;
  }
}

// The character that `text` starts with, or its first byte if that is not UTF-8.
std::string NameSymbol(std::string_view text) {
  const auto first = static_cast<uint8_t>(text[0]);
  if (first == ' ') return "a space";
  if (first < 0x80) return Quote(text.substr(0, 1));
  const size_t length = std::countl_one(first);
  const auto continues = [](char c) { return std::countl_one(static_cast<uint8_t>(c)) == 1; };
  if (length > 1 && length < 5 && length <= text.size() &&
      std::ranges::all_of(text.substr(1, length - 1), continues)) {
    return Quote(text.substr(0, length));
  }
  return Text("the byte ", int{first});
}

absl::Status MapTooLarge(std::string_view what) {
  return absl::InvalidArgumentError(
      Text(what, "; a map may have at most ", kMaxMapSide, " lines of ", kMaxMapSide, " squares"));
}

// Takes the next line off `text`, without its end and the spaces before that.
std::string_view TakeLine(std::string_view& text) {
  const size_t end =
      std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; }) - text.begin();
  const std::string_view line = text.substr(0, end);
  text.remove_prefix(end);
  // A file that was converted twice has two carriage returns.
  const size_t returns = text.starts_with("\r\r\n") ? 2 : text.starts_with("\r\n");
  text.remove_prefix(std::min(text.size(), returns + 1));
  return line.substr(0, line.find_last_not_of(" \t\x1a") + 1);
}

absl::Status CheckLine(std::string_view line, int number, size_t width) {
  const size_t known =
      std::ranges::find_if_not(line, [](char c) { return SquareOf(c).has_value(); }) - line.begin();
  if (known > kMaxMapSide) return MapTooLarge(Text("line ", number, " has ", known, " squares"));
  if (known < line.size()) {
    return absl::InvalidArgumentError(
        Text("line ", number, ", column ", known + 1, ": ", NameSymbol(line.substr(known)),
             " is not a symbol of a map; use . empty, # road, ~ water, P park or X blocked"));
  }
  if (line.size() == width) return absl::OkStatus();
  return absl::InvalidArgumentError(
      Text("line ", number, " has ", line.size(), " squares, but those before it have ", width));
}

}  // namespace

absl::StatusOr<SquareGrid<MapSquare>> ParseTextMap(std::string_view bytes) {
  if (bytes.size() > kMostMapBytes) return MapTooLarge("it is over 20 MB");
  const std::string decoded = DecodeText(bytes);
  std::string_view text = decoded;
  text = text.substr(0, text.find_last_not_of(" \t\r\n\x1a") + 1);
  std::vector<std::string_view> lines;
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = TakeLine(text);
    if (line.empty() && lines.empty()) continue;
    if (lines.size() == kMaxMapSide) return MapTooLarge(Text("it goes on at line ", number));
    lines.push_back(line);
    if (absl::Status status = CheckLine(line, number, lines[0].size()); !status.ok()) return status;
  }
  if (lines.empty()) return absl::InvalidArgumentError("it has no squares");
  return Tabulate(static_cast<int>(lines[0].size()), static_cast<int>(lines.size()),
                  [&](int x, int y) { return *SquareOf(lines[lines.size() - 1 - y][x]); });
}

TextMap::TextMap(SquareGrid<MapSquare> all, double side)
    : squares(std::move(all)),
      square_size(Snap(side)),
      corner(Snap(Vec2{-0.5 * squares.width(), -0.5 * squares.height()} * square_size)),
      empty_squares(std::ranges::count(squares.values(), MapSquare::kEmpty)),
      key(Key().WithArray(squares.values()).With(squares.width()).With(square_size)) {}

int TextMap::Subdivisions(double resolution) const {
  return std::clamp(static_cast<int>(RoundToWhole(square_size / resolution)), 1, kMostSubdivisions);
}

}  // namespace citygen
