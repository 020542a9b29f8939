#include "core/import/files/plain_text.h"

#include <algorithm>
#include <bit>
#include <functional>

#include "absl/strings/ascii.h"
#include "core/base/text.h"

namespace citygen {
namespace {

constexpr std::string_view kSpaces = " \t\r\n\f\v";

bool IsUtf8(std::string_view bytes) {
  int owed = 0;
  for (const uint8_t byte : bytes) {
    const int ones = std::countl_one(byte);
    if ((ones == 1) != (owed > 0) || ones > 4) return false;
    owed = ones > 1 ? ones - 1 : owed - ones;
  }
  return owed == 0;
}

}  // namespace

AssetView OwnedBytes(std::string bytes) {
  const auto owner = std::make_shared<const std::string>(std::move(bytes));
  return {*owner, owner};
}

std::string AsUtf8(std::string_view bytes) {
  std::string text = DecodeText(bytes);
  if (IsUtf8(text)) return text;
  std::string widened;
  for (const uint8_t code : text) {
    if (code >= 0x80) widened += static_cast<char>(0xc0 | code >> 6);
    widened += static_cast<char>(code >= 0x80 ? 0x80 | (code & 0x3f) : code);
  }
  return widened;
}

AssetView PlainText(AssetView content) {
  std::string_view& bytes = content.bytes;
  if (bytes.starts_with("\xef\xbb\xbf")) bytes.remove_prefix(3);
  if (bytes.substr(0, 4).find('\0') != std::string_view::npos || !IsUtf8(bytes)) {
    content = OwnedBytes(AsUtf8(bytes));
  }
  bytes.remove_prefix(std::min(bytes.find_first_not_of(kSpaces), bytes.size()));
  return content;
}

AssetView PlainXml(AssetView content) {
  content = PlainText(std::move(content));
  if (Lowered(content.bytes.substr(0, 5)) != "<?xml") return content;
  const size_t end = content.bytes.find("?>");
  if (end != std::string_view::npos) content.bytes.remove_prefix(end + 2);
  return content;
}

std::string_view TakeLine(std::string_view& text) {
  const auto* end = std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; });
  const std::string_view line(text.begin(), end);
  text.remove_prefix(line.size());
  text.remove_prefix(text.starts_with("\r\n") ? 2 : text.empty() ? 0 : 1);
  return line;
}

std::string_view Trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kSpaces), text.size()));
  return text.substr(0, text.find_last_not_of(kSpaces) + 1);
}

std::string Lowered(std::string_view text) {
  std::string lower(text);
  absl::AsciiStrToLower(&lower);
  return lower;
}

bool SameLetters(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, absl::ascii_tolower, absl::ascii_tolower);
}

std::string OneLine(std::string_view message) {
  constexpr size_t kLongest = 160;
  message = Trimmed(message);
  std::string line(TakeLine(message).substr(0, kLongest));
  std::ranges::replace_if(line, std::not_fn(absl::ascii_isprint), ' ');
  return line;
}

}  // namespace citygen
