// The names of a city's own models and facade tiles. They are fit for file names and XML ids.

#pragma once

#include <string>
#include <string_view>

namespace citygen {

inline constexpr char kLibraryNameRule[] =
    "must be named with lower-case letters, digits and underscores, of any script";

bool IsLibraryName(std::string_view name);

// Up to 50 characters of UTF-8 `text`, with underscores for those that a name cannot hold.
std::string ToLibraryName(std::string_view text);

}  // namespace citygen
