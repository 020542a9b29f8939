#include "server/rpc/access.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/base/names.h"

namespace citygen::server {
namespace {

constexpr size_t kMinTokenBytes = 8;
constexpr const char* kRoleNames[] = {"", "viewer", "editor", "admin"};

const char* Name(Role role) { return kRoleNames[static_cast<int>(role)]; }

absl::StatusOr<Caller> ParseCaller(const std::vector<std::string>& words) {
  if (words.size() < 3) return absl::InvalidArgumentError("expected TOKEN AUTHOR ROLE [CITY...]");
  if (words[0].size() < kMinTokenBytes || !std::ranges::all_of(words[0], absl::ascii_isgraph)) {
    return absl::InvalidArgumentError(
        absl::StrCat("a token is at least ", kMinTokenBytes, " printable ASCII characters"));
  }
  RETURN_IF_ERROR(CheckAuthor(words[1]));
  for (const Role role : {Role::kViewer, Role::kEditor, Role::kAdmin}) {
    if (!absl::EqualsIgnoreCase(words[2], Name(role))) continue;
    Caller caller{words[1], role, {words.begin() + 3, words.end()}};
    for (const std::string& city : caller.cities) RETURN_IF_ERROR(CheckCityId(city));
    return caller;
  }
  return absl::InvalidArgumentError("the role must be viewer, editor or admin");
}

}  // namespace

absl::Status Caller::Require(Role needed) const {
  if (role >= needed) return absl::OkStatus();
  return absl::PermissionDeniedError(absl::StrCat(
      "this call needs the ", Name(needed), " role, and the token has the ", Name(role), " role"));
}

absl::Status Caller::Require(Role needed, const std::string& city) const {
  RETURN_IF_ERROR(Require(needed));
  if (Covers(city)) return absl::OkStatus();
  return absl::PermissionDeniedError("the token is only for other cities");
}

absl::StatusOr<Access> Access::Parse(std::string_view text) {
  const std::string lines =
      absl::StrReplaceAll(DecodeText(text), {{"\r\n", "\n"}, {"\r", "\n"}, {"\xc2\xa0", " "}});
  Access access;
  int number = 0;
  for (const absl::string_view line : absl::StrSplit(lines, '\n')) {
    ++number;
    std::vector<std::string> words =
        absl::StrSplit(line, absl::ByAnyChar(" \t,"), absl::SkipEmpty());
    words.erase(std::ranges::find_if(words, [](const auto& word) { return word[0] == '#'; }),
                words.end());
    if (words.empty()) continue;
    absl::StatusOr<Caller> caller = ParseCaller(words);
    if (caller.ok() && !access.callers_.emplace(Sha256Of(words[0]), *caller).second) {
      caller = absl::InvalidArgumentError("an earlier line has the same token");
    }
    if (!caller.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat("line ", number, ": ", caller.status().message()));
    }
  }
  if (access.callers_.empty()) return absl::InvalidArgumentError("it holds no tokens");
  return access;
}

absl::StatusOr<Caller> Access::Identify(std::string_view authorization,
                                        std::string_view claimed_author) const {
  if (callers_.empty()) {
    const std::string author(claimed_author.empty() ? "anonymous" : claimed_author);
    RETURN_IF_ERROR(CheckAuthor(author));
    return Caller{author, Role::kAdmin};
  }
  const std::vector<std::string> words =
      absl::StrSplit(std::string(authorization), ' ', absl::SkipEmpty());
  if (words.size() != 2 || !absl::EqualsIgnoreCase(words[0], "bearer")) {
    return absl::UnauthenticatedError(
        "this server needs a token, as the metadata \"authorization: Bearer TOKEN\"");
  }
  const auto found = callers_.find(Sha256Of(words[1]));
  if (found == callers_.end()) return absl::UnauthenticatedError("the token is not known");
  return found->second;
}

}  // namespace citygen::server
