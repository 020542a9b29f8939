#include "server/web/access.h"

#include <arpa/inet.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/base/address.h"
#include "server/web/frames.h"

namespace citygen::web {
namespace {

bool IsIpAddress(const std::string& host) {
  in6_addr parsed{};
  return inet_pton(AF_INET, host.c_str(), &parsed) == 1 ||
         inet_pton(AF_INET6, host.c_str(), &parsed) == 1;
}

// As browsers write it.
std::string NormalOrigin(std::string_view text) {
  std::string origin = absl::AsciiStrToLower(std::string(text));
  if (origin.ends_with('/')) origin.pop_back();
  if ((origin.starts_with("http:") && origin.ends_with(":80")) ||
      (origin.starts_with("https:") && origin.ends_with(":443"))) {
    origin.resize(origin.rfind(':'));
  }
  return origin;
}

std::string Quoted(std::string_view text) { return '"' + PercentEncode(text.substr(0, 100)) + '"'; }

}  // namespace

absl::Status CheckAllowedLists(const WebServerOptions& options) {
  for (const std::string& entry : options.allowed_origins) {
    const std::string origin = NormalOrigin(entry);
    const size_t scheme = origin.find("://");
    if (origin != "*" && (scheme == std::string::npos ||
                          origin.find_first_of("/*", scheme + 3) != std::string::npos)) {
      return absl::InvalidArgumentError(
          Quoted(entry) + " is not an origin: write it as https://example.org, with no path");
    }
  }
  for (const std::string& entry : options.allowed_hosts) {
    if (entry != "*" && (entry.empty() || entry.find_first_of("/*") != std::string::npos)) {
      return absl::InvalidArgumentError(Quoted(entry) +
                                        " is not a host name: write it as city.example.org");
    }
  }
  return absl::OkStatus();
}

absl::Status CheckAccess(const WebServerOptions& options, std::string_view host,
                         std::string_view origin) {
  const std::string name = server::SplitAddress(host).host;
  const auto names_host = [&](const std::string& allowed) {
    return allowed == "*" || (!name.empty() && server::SplitAddress(allowed).host == name);
  };
  if (name != "localhost" && !IsIpAddress(name) && !names_host(options.address) &&
      std::ranges::none_of(options.allowed_hosts, names_host)) {
    return absl::PermissionDeniedError("this server does not answer to the name " + Quoted(name) +
                                       "; see --allow-host");
  }
  if (origin.empty()) return absl::OkStatus();
  const std::string page = NormalOrigin(origin);
  const auto names_page = [&](const std::string& allowed) {
    return allowed == "*" || NormalOrigin(allowed) == page;
  };
  // A proxy in front may have taken TLS off.
  if (names_page("http://" + std::string(host)) || names_page("https://" + std::string(host)) ||
      std::ranges::any_of(options.allowed_origins, names_page)) {
    return absl::OkStatus();
  }
  return absl::PermissionDeniedError("pages from " + Quoted(origin) +
                                     " may not call this server; see --allow-origin");
}

}  // namespace citygen::web
