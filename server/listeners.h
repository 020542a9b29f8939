// The ports on which a server answers: gRPC, HTTP and the metrics.

#pragma once

#include <memory>
#include <optional>
#include <string>

#include "server/options.h"
#include "server/rpc/service.h"
#include "server/rpc/transport.h"
#include "server/web/web_server.h"

namespace citygen::server {

class Listeners {
 public:
  // `service` and `metrics` must outlive it.
  static absl::StatusOr<Listeners> Start(const Options& options,
                                         const std::optional<Certificate>& certificate,
                                         Service& service, Metrics& metrics);

  // Such as "grpc=HOST:PORT http=HOST:PORT".
  const std::string& addresses() const { return addresses_; }

  void SetReady(bool ready) { transport_->SetReady(ready); }

  // For those that use TLS.
  absl::Status SetCertificate(const Certificate& certificate);

 private:
  // Null if it is off, or has a default port that is taken.
  absl::StatusOr<std::unique_ptr<WebServer>> StartHttp(
      const char* name, const Options::Listener& listener, WebServerOptions options,
      const std::shared_ptr<grpc::Channel>& channel);

  std::string addresses_;
  bool http_tls_ = false;
  std::unique_ptr<Transport> transport_;
  std::unique_ptr<WebServer> web_;
  std::unique_ptr<WebServer> metrics_;
};

}  // namespace citygen::server
