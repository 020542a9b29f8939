// Builds the text of files quickly, whatever the locale.

#pragma once

#include <array>
#include <charconv>
#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>

namespace citygen {

// Written as a JSON string, with its quotes.
struct JsonString {
  std::string_view text;
};

// Rounded to at most `decimals` places, with no exponent and no trailing zeros.
struct Decimal {
  double value;
  int decimals;
};

inline void AppendPiece(std::string& out, std::string_view text) { out += text; }
void AppendPiece(std::string& out, JsonString string);
void AppendPiece(std::string& out, Decimal number);

// The shortest text that reads back as the same number.
template <typename Number>
requires(std::is_arithmetic_v<Number> && sizeof(Number) > 1) void AppendPiece(std::string& out,
                                                                              Number number) {
  char text[32];
  out.append(text, std::to_chars(text, text + sizeof text, number + Number{}).ptr);
}

// As a JSON array.
template <typename Number, size_t N>
void AppendPiece(std::string& out, const std::array<Number, N>& numbers) {
  for (size_t i = 0; i < N; ++i) {
    out += i == 0 ? '[' : ',';
    AppendPiece(out, numbers[i]);
  }
  out += ']';
}

template <typename... Pieces>
void Append(std::string& out, const Pieces&... pieces) {
  (AppendPiece(out, pieces), ...);
}

template <typename... Pieces>
std::string Text(const Pieces&... pieces) {
  std::string out;
  Append(out, pieces...);
  return out;
}

// The elements of a JSON array, without its brackets.
class JsonList {
 public:
  // Returns the new element's index.
  template <typename... Pieces>
  int Add(const Pieces&... pieces) {
    if (size_ > 0) text_ += ',';
    Append(text_, pieces...);
    return size_++;
  }

  // Continues the last element.
  template <typename... Pieces>
  void Extend(const Pieces&... pieces) {
    Append(text_, pieces...);
  }

  int size() const { return size_; }
  const std::string& text() const { return text_; }

  // `,"name":[...]`, or nothing for an empty list, which glTF forbids.
  std::string Member(std::string_view name) const {
    return size_ == 0 ? "" : Text(",\"", name, "\":[", text_, "]");
  }

 private:
  std::string text_;
  int size_ = 0;
};

}  // namespace citygen
