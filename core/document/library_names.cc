#include "core/document/library_names.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

#include "absl/strings/ascii.h"

namespace citygen {
namespace {

constexpr int kLongestMadeName = 50;

// Beyond ASCII, those of XML's names, which leave out spaces and controls. A fixed table, so that
// no locale or version of Unicode has a say in whether a stored city loads.
constexpr std::pair<uint32_t, uint32_t> kNameCharacters[] = {
    {'0', '9'},       {'_', '_'},       {'a', 'z'},       {0xc0, 0xd6},      {0xd8, 0xf6},
    {0xf8, 0x37d},    {0x37f, 0x1fff},  {0x200c, 0x200d}, {0x2070, 0x218f},  {0x2c00, 0x2fef},
    {0x3001, 0xd7ff}, {0xf900, 0xfdcf}, {0xfdf0, 0xfffd}, {0x10000, 0xeffff}};

// Takes the first character off `text`. Returns its bytes if a name may hold it, and else none.
std::string_view TakeNameCharacter(std::string_view& text) {
  const int ones = std::countl_one(static_cast<uint8_t>(text[0]));
  uint32_t code = static_cast<uint8_t>(text[0]) & (0x7f >> ones);
  size_t size = 1;
  for (; size < std::min<size_t>(ones, text.size()) && (text[size] & 0xc0) == 0x80; ++size) {
    code = code << 6 | (text[size] & 0x3f);
  }
  const std::string_view bytes = text.substr(0, size);
  text.remove_prefix(size);
  const bool whole = ones == 0 || (size > 1 && size == static_cast<size_t>(ones) && code >= 0x80);
  const bool allowed = std::ranges::any_of(kNameCharacters, [&](const auto& range) {
    return code >= range.first && code <= range.second;
  });
  return whole && allowed ? bytes : "";
}

}  // namespace

bool IsLibraryName(std::string_view name) {
  for (std::string_view rest = name; !rest.empty();) {
    if (TakeNameCharacter(rest).empty()) return false;
  }
  return !name.empty();
}

std::string ToLibraryName(std::string_view text) {
  const std::string lower = absl::AsciiStrToLower(std::string(text));
  std::string_view rest = lower;
  std::string name;
  for (int i = 0; i < kLongestMadeName && !rest.empty(); ++i) {
    const std::string_view character = TakeNameCharacter(rest);
    name += character.empty() ? "_" : character;
  }
  return name;
}

}  // namespace citygen
