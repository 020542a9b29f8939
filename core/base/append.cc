#include "core/base/append.h"

#include <cmath>
#include <cstdint>

namespace citygen {

void AppendPiece(std::string& out, JsonString string) {
  out += '"';
  for (const char c : string.text) {
    if (static_cast<unsigned char>(c) < 0x20) {
      out += c < 0x10 ? "\\u000" : "\\u001";
      out += "0123456789abcdef"[c & 15];
      continue;
    }
    if (c == '"' || c == '\\') out += '\\';
    out += c;
  }
  out += '"';
}

void AppendPiece(std::string& out, Decimal number) {
  int64_t unit = 1;
  for (int i = 0; i < number.decimals; ++i) unit *= 10;
  const int64_t steps = std::llround(std::abs(number.value) * unit);
  if (number.value < 0 && steps != 0) out += '-';
  AppendPiece(out, steps / unit);
  if (steps % unit == 0) return;
  // A leading 1 keeps the fraction's zeros, and then makes way for the point.
  const size_t point = out.size();
  AppendPiece(out, unit + steps % unit);
  out[point] = '.';
  while (out.back() == '0') out.pop_back();
}

}  // namespace citygen
