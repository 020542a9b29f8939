// The forms that names in requests must have. Each check gives INVALID_ARGUMENT, and says what is
// allowed without repeating what was sent.

#pragma once

#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace citygen::server {

absl::Status CheckCityId(const std::string& id);
absl::Status CheckAuthor(const std::string& author);
absl::Status CheckSha256(const char* field, const std::string& hash);
absl::Status CheckLength(const char* field, std::string_view text, size_t most = 128);

// With '?' for each byte that is not UTF-8. Clients cannot read a reply that has one in a string,
// and what is said of a file may quote it.
std::string AsUtf8(const std::string& text);

// In lower-case hexadecimal.
std::string Sha256Of(std::string_view bytes);

}  // namespace citygen::server
