// Users' text, on its way in and on its way into messages.

#pragma once

#include <span>
#include <string>
#include <string_view>

namespace citygen {

// UTF-8 without a byte-order mark, from UTF-8, UTF-16 or UTF-32 that has a mark or starts with an
// ASCII character. Bytes that are none of these are returned as they are.
std::string DecodeText(std::string_view bytes);

// In double quotes, with control characters escaped, and cut short if it is long.
std::string Quote(std::string_view text);

// The candidate that needs the fewest letters changed, whatever their case. There must be one.
std::string_view NearestName(std::string_view name, std::span<const std::string> candidates);

}  // namespace citygen
