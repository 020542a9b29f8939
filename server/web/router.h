// Decides what each HTTP request gets. It does no I/O.

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "server/web/backend.h"
#include "server/web/static_files.h"
#include "server/web/web_server.h"

namespace citygen::web {

struct RequestHead {
  std::string method;
  std::string target;
  Metadata headers;

  // Empty if there is none. `name` is in lower case.
  std::string_view header(std::string_view name) const;
};

struct Response {
  int status = 200;
  Metadata headers;
  std::string body;
};

// A call that lacks only its message.
struct Admission {
  CallRequest call;
  Flavour flavour = Flavour::kBinary;
  Flavour reply_flavour = Flavour::kBinary;
  size_t body_limit = 0;
};

// What a connection may ask for.
enum class Offer {
  kAll,
  kRoutes,
  kRoutesUntilTls,  // It is plain, and the rest is served only encrypted.
};

// Judges by the head alone, so that nobody's body is read only to be refused.
std::variant<Response, Admission> Route(const WebServerOptions& options, const StaticFiles& files,
                                        const RequestHead& head, Offer offer);

// Says why in the body, for people. Of an HTTP error, gRPC-Web clients read only the status, so it
// suits a call only if they take it for the code of `why`: 403, 404 and 503 do.
Response Refusal(int http_status, const absl::Status& why);

// Ends a call before it has begun: a 200 with the status in its headers, and no body.
Response CallRefusal(const absl::Status& why, const RequestHead& head);

// Adds what every response carries, and what lets an allowed origin read it.
void AddCommonHeaders(const WebServerOptions& options, const RequestHead& head, Metadata& headers);

}  // namespace citygen::web
