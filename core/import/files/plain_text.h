// Text files, however an editor saved them.

#pragma once

#include <string>
#include <string_view>

#include "core/assets/asset_source.h"

namespace citygen {

AssetView OwnedBytes(std::string bytes);

// As DecodeText, but bytes that are no Unicode are taken for Latin-1, so the result is always
// UTF-8.
std::string AsUtf8(std::string_view bytes);

// The same, from its first character that is not a space. Only text that needs decoding is copied,
// so that a large file stays mapped.
AssetView PlainText(AssetView content);

// The same without the XML declaration, which an editor that changes the encoding leaves as it was.
AssetView PlainXml(AssetView content);

// Takes the first line off `text`, whichever way it ends.
std::string_view TakeLine(std::string_view& text);

std::string_view Trimmed(std::string_view text);
std::string Lowered(std::string_view text);

// Whatever their case.
bool SameLetters(std::string_view a, std::string_view b);

// A library's message, which may quote the file, as one short line of ASCII.
std::string OneLine(std::string_view message);

}  // namespace citygen
