// Keeps strangers' pages away from a server, even one on loopback that asks for no token.
//
// A page elsewhere gives itself away by its Origin. One whose name has been pointed at this machine
// (DNS rebinding) has the right Origin, but a Host that the server does not know.

#pragma once

#include <string_view>

#include "absl/status/status.h"
#include "server/web/web_server.h"

namespace citygen::web {

// Refuses an entry of the allowed lists that could never match.
absl::Status CheckAllowedLists(const WebServerOptions& options);

// `origin` is empty for a request with none, which no page sends with a POST.
absl::Status CheckAccess(const WebServerOptions& options, std::string_view host,
                         std::string_view origin);

}  // namespace citygen::web
