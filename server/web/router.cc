#include "server/web/router.h"

#include "absl/strings/str_cat.h"
#include "server/web/access.h"

namespace citygen::web {
namespace {

// The mesh decoder is WebAssembly. No other site may frame the editor and borrow its user's clicks.
constexpr char kPagePolicy[] =
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src 'self' blob:; "
    "frame-ancestors 'none'; base-uri 'none'; form-action 'none'";

std::string PathOf(const RequestHead& head) { return head.target.substr(0, head.target.find('?')); }

Response Preflight(const RequestHead& head) {
  return {204,
          {{"access-control-allow-methods", "POST"},
           {"access-control-allow-headers",
            PercentEncode(head.header("access-control-request-headers"))},
           {"access-control-max-age", "7200"}}};
}

Response ServeFile(const StaticFiles& files, const RequestHead& head) {
  const auto found = files.find(PathOf(head));
  if (found == files.end()) {
    return Refusal(404, absl::NotFoundError(
                            files.empty() ? "the editor is not installed: share/citygen/web is "
                                            "missing beside this server's bin folder"
                                          : "there is no such file"));
  }
  const StaticFile& file = found->second;
  Response response = {200,
                       {{"content-type", file.content_type},
                        {"etag", file.etag},
                        {"cache-control", "no-cache"},
                        {"content-security-policy", kPagePolicy}}};
  if (head.header("if-none-match") == file.etag) {
    response.status = 304;
  } else if (!file.gzipped.empty() &&
             head.header("accept-encoding").find("gzip") != std::string_view::npos) {
    response.headers.emplace_back("content-encoding", "gzip");
    response.body = file.gzipped;
  } else {
    response.body = file.bytes;
  }
  return response;
}

std::variant<Response, Admission> Admit(const WebServerOptions& options, const RequestHead& head) {
  if (!IsMethodPath(PathOf(head))) {
    return Refusal(404, absl::UnimplementedError("a call's path is /package.Service/Method"));
  }
  const auto flavour = ParseContentType(head.header("content-type"));
  if (!flavour.ok()) return Refusal(415, flavour.status());
  const Flavour accepted = ParseContentType(head.header("accept")).value_or(*flavour);
  Admission admission = {{PathOf(head)},
                         *flavour,
                         accepted == Flavour::kText ? accepted : *flavour,
                         options.max_message_bytes + kFrameHeaderBytes};
  if (*flavour == Flavour::kText) admission.body_limit = (admission.body_limit / 3 + 2) * 4;
  if (const std::string_view text = head.header("grpc-timeout"); !text.empty()) {
    const auto timeout = ParseTimeout(text);
    if (!timeout.ok()) return CallRefusal(timeout.status(), head);
    admission.call.timeout = *timeout;
  }
  for (const auto& [name, value] : head.headers) {
    const absl::Status status = Forward(name, value, admission.call.metadata);
    if (!status.ok()) return CallRefusal(status, head);
  }
  return admission;
}

}  // namespace

std::string_view RequestHead::header(std::string_view name) const {
  for (const auto& [key, value] : headers) {
    if (key == name) return value;
  }
  return {};
}

std::variant<Response, Admission> Route(const WebServerOptions& options, const StaticFiles& files,
                                        const RequestHead& head, Offer offer) {
  const bool reads = head.method == "GET" || head.method == "HEAD";
  if (const auto route = options.routes.find(PathOf(head));
      reads && route != options.routes.end()) {
    PlainResponse plain = route->second();
    return Response{plain.status,
                    {{"content-type", plain.content_type}, {"cache-control", "no-store"}},
                    std::move(plain.body)};
  }
  if (offer == Offer::kRoutes) return Refusal(404, absl::NotFoundError("there is no such page"));
  if (offer == Offer::kRoutesUntilTls) {
    return Refusal(403, absl::PermissionDeniedError("this server is reached by https://"));
  }
  const absl::Status access = CheckAccess(options, head.header("host"), head.header("origin"));
  if (!access.ok()) return Refusal(403, access);
  if (reads) return ServeFile(files, head);
  if (head.method == "OPTIONS") return Preflight(head);
  if (head.method == "POST") return Admit(options, head);
  Response refusal = Refusal(405, absl::UnimplementedError("calls are made with POST"));
  refusal.headers.emplace_back("allow", "GET, HEAD, OPTIONS, POST");
  return refusal;
}

Response Refusal(int http_status, const absl::Status& why) {
  const std::string message(why.message());
  return {http_status,
          {{"content-type", "text/plain; charset=utf-8"},
           {"grpc-status", absl::StrCat(why.raw_code())},
           {"grpc-message", PercentEncode(message)}},
          message + "\n"};
}

Response CallRefusal(const absl::Status& why, const RequestHead& head) {
  const Flavour flavour = ParseContentType(head.header("content-type")).value_or(Flavour::kBinary);
  return {200,
          {{"content-type", std::string(ContentType(flavour))},
           {"cache-control", "no-store"},
           {"grpc-status", absl::StrCat(why.raw_code())},
           {"grpc-message", PercentEncode(std::string(why.message()))}}};
}

void AddCommonHeaders(const WebServerOptions& options, const RequestHead& head, Metadata& headers) {
  const std::string_view origin = head.header("origin");
  if (!origin.empty() && CheckAccess(options, head.header("host"), origin).ok()) {
    headers.emplace_back("access-control-allow-origin", PercentEncode(origin));
    headers.emplace_back("access-control-expose-headers", "*");
  }
  headers.emplace_back("vary", "Origin, Accept-Encoding");
  headers.emplace_back("x-content-type-options", "nosniff");
}

}  // namespace citygen::web
