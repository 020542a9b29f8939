#include "server/base/names.h"

#include <google/protobuf/stubs/common.h>
#include <openssl/sha.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace citygen::server {

absl::Status CheckCityId(const std::string& id) {
  const auto allowed = [](char c) {
    return absl::ascii_isalnum(c) || c == '-' || c == '_' || c == '.';
  };
  if (!id.empty() && id.size() <= 63 && absl::ascii_isalnum(id[0]) &&
      std::ranges::all_of(id, allowed)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      "city_id must be 1 to 63 letters, digits, '-', '_' and '.', starting with a letter or digit");
}

absl::Status CheckAuthor(const std::string& author) {
  if (!author.empty() && author.size() <= 64 && std::ranges::none_of(author, absl::ascii_iscntrl) &&
      google::protobuf::internal::IsStructurallyValidUTF8(author)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      "an author must be 1 to 64 bytes of UTF-8, without control characters");
}

absl::Status CheckSha256(const char* field, const std::string& hash) {
  if (hash.size() == 64 && hash.find_first_not_of("0123456789abcdef") == std::string::npos) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat(field, " must be 64 lower-case hexadecimal digits"));
}

absl::Status CheckLength(const char* field, std::string_view text, size_t most) {
  if (text.size() <= most) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(field, " has ", text.size(), " bytes; 0 to ", most, " are allowed"));
}

std::string AsUtf8(const std::string& text) {
  std::string room = text;
  return {google::protobuf::internal::UTF8CoerceToStructurallyValid(text, room.data(), '?'),
          text.size()};
}

std::string Sha256Of(std::string_view bytes) {
  std::string digest(SHA256_DIGEST_LENGTH, 0);
  SHA256(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size(),
         reinterpret_cast<uint8_t*>(digest.data()));
  return absl::BytesToHexString(digest);
}

}  // namespace citygen::server
