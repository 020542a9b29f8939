#include "core/document/text.h"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace citygen {
namespace {

using namespace std::string_view_literals;

constexpr size_t kLongestQuote = 60;

void AppendUtf8(uint32_t code, std::string& out) {
  if (code < 0x80) {
    out += static_cast<char>(code);
    return;
  }
  const int tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out += static_cast<char>((0xff80 >> tail) | (code >> (6 * tail)));
  for (int i = tail - 1; i >= 0; --i) out += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3f));
}

std::string FromWide(std::string_view bytes, size_t width, bool big_endian) {
  const auto unit = [&](size_t at) {
    uint32_t value = 0;
    for (size_t i = 0; i < width; ++i) {
      value = value << 8 | static_cast<uint8_t>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    return value;
  };
  std::string out;
  for (size_t at = 0; at + width <= bytes.size(); at += width) {
    uint32_t code = unit(at);
    if (code >> 10 == 0x36 && at + 2 * width <= bytes.size()) {
      at += width;
      code = 0x10000 + ((code & 0x3ff) << 10) + (unit(at) & 0x3ff);
    }
    if (code != 0xfeff || at != 0) AppendUtf8(code, out);
  }
  return out;
}

size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 0; j < b.size(); ++j) {
      const bool same = absl::ascii_tolower(letter) == absl::ascii_tolower(b[j]);
      const size_t cost = std::min({row[j] + 1, row[j + 1] + 1, diagonal + (same ? 0 : 1)});
      diagonal = row[j + 1];
      row[j + 1] = cost;
    }
  }
  return row.back();
}

}  // namespace

std::string DecodeText(std::string_view bytes) {
  if (bytes.starts_with("\xef\xbb\xbf")) return std::string(bytes.substr(3));
  if (bytes.size() < 4) return std::string(bytes);
  if (bytes.starts_with("\0\0"sv)) return FromWide(bytes, 4, true);
  if (bytes.substr(2, 2) == "\0\0"sv) return FromWide(bytes, 4, false);
  if (bytes.starts_with("\xfe\xff") || bytes[0] == 0) return FromWide(bytes, 2, true);
  if (bytes.starts_with("\xff\xfe") || bytes[1] == 0) return FromWide(bytes, 2, false);
  return std::string(bytes);
}

std::string Quote(std::string_view text) {
  size_t end = std::min(text.size(), kLongestQuote);
  while (end > 0 && end < text.size() && (text[end] & 0xc0) == 0x80) --end;
  return absl::StrCat("\"", absl::Utf8SafeCEscape(std::string(text.substr(0, end))),
                      end < text.size() ? "...\"" : "\"");
}

std::string_view NearestName(std::string_view name, std::span<const std::string> candidates) {
  return *std::ranges::min_element(candidates, {}, [&](const std::string& candidate) {
    return EditDistance(name.substr(0, kLongestQuote), candidate);
  });
}

}  // namespace citygen
