#include "server/listeners.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace citygen::server {
namespace {

std::string WithPort(const std::string& address, int port) {
  return absl::StrCat(address.substr(0, address.rfind(':') + 1), port);
}

WebServerOptions WebOptions(const Options& options, const Service& service) {
  WebServerOptions web;
  web.root = FindWebRoot();
  web.allowed_origins = options.allowed_origins;
  web.allowed_hosts = options.allowed_hosts;
  web.max_message_bytes = kMaxMessageBytes;
  web.max_connections += options.settings.limits.watchers;
  web.stall_timeout = std::chrono::ceil<std::chrono::milliseconds>(
      std::chrono::duration<double>(options.settings.stall_seconds));
  web.routes["/healthz"] = [] { return PlainResponse{.body = "alive\n"}; };
  web.routes["/readyz"] = [&service] {
    return service.ready() ? PlainResponse{.body = "ready\n"}
                           : PlainResponse{.status = 503, .body = "not ready\n"};
  };
  return web;
}

WebServerOptions MetricsOptions(Metrics& metrics) {
  WebServerOptions web;
  web.routes["/metrics"] = [&metrics] {
    return PlainResponse{.content_type = "text/plain; version=0.0.4; charset=utf-8",
                         .body = metrics.Scrape()};
  };
  return web;
}

}  // namespace

absl::StatusOr<Listeners> Listeners::Start(const Options& options,
                                           const std::optional<Certificate>& certificate,
                                           Service& service, Metrics& metrics) {
  Listeners all;
  ASSIGN_OR_RETURN(all.transport_,
                   Transport::Start({options.listen, certificate}, metrics,
                                    [&service](const auto& call) { service.Handle(call); }));
  all.addresses_ = "grpc=" + WithPort(options.listen, all.transport_->port());
  all.http_tls_ = options.http_tls;
  WebServerOptions web = WebOptions(options, service);
  if (options.http_tls) web.certificate = certificate;
  ASSIGN_OR_RETURN(all.web_, all.StartHttp("http", options.http, std::move(web),
                                           all.transport_->InProcessChannel()));
  ASSIGN_OR_RETURN(all.metrics_,
                   all.StartHttp("metrics", options.metrics, MetricsOptions(metrics), nullptr));
  return all;
}

absl::StatusOr<std::unique_ptr<WebServer>> Listeners::StartHttp(
    const char* name, const Options::Listener& listener, WebServerOptions options,
    const std::shared_ptr<grpc::Channel>& channel) {
  if (listener.address.empty()) return nullptr;
  options.address = listener.address;
  auto started = WebServer::Start(std::move(options), channel);
  if (started.ok()) {
    absl::StrAppend(&addresses_, " ", name, "=", WithPort(listener.address, (*started)->port()));
    return started;
  }
  // A default port that is taken, most likely by another server, is no reason not to start.
  if (listener.chosen || !absl::IsUnavailable(started.status())) return started;
  Log(Level::kWarning, "going on without a listener",
      {{"error", std::string(started.status().message())}});
  return nullptr;
}

absl::Status Listeners::SetCertificate(const Certificate& certificate) {
  if (web_ && http_tls_) RETURN_IF_ERROR(web_->SetCertificate(certificate));
  transport_->SetCertificate(certificate);
  return absl::OkStatus();
}

}  // namespace citygen::server
