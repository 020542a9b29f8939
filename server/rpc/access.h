// Who a caller is, and what they may do.

#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace citygen::server {

// Each includes those before it. The numbers are those of v1::Role.
enum class Role { kViewer = 1, kEditor = 2, kAdmin = 3 };

struct Caller {
  std::string author;
  Role role = Role::kViewer;
  std::set<std::string> cities;  // All, if empty.

  bool Covers(const std::string& city) const { return cities.empty() || cities.contains(city); }

  // PERMISSION_DENIED, whether or not the city exists.
  absl::Status Require(Role needed) const;
  absl::Status Require(Role needed, const std::string& city) const;
};

class Access {
 public:
  // Without tokens everyone is an admin, and is who they say they are.
  Access() = default;

  // One token to a line: "TOKEN AUTHOR ROLE [CITY...]", with comments from '#'. An error names the
  // line, and never quotes it.
  static absl::StatusOr<Access> Parse(std::string_view text);

  // Takes the values of the metadata "authorization" and "citygen-author".
  absl::StatusOr<Caller> Identify(std::string_view authorization,
                                  std::string_view claimed_author) const;

 private:
  // By the token's SHA-256, so that the time of a look-up says nothing about any token.
  std::map<std::string, Caller> callers_;
};

}  // namespace citygen::server
