// The one place that knows gRPC. It listens, offers health and reflection, and hands each call of
// CityService on as bytes.

#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/base/certificate.h"
#include "server/metrics/metrics.h"
#include "server/rpc/call.h"

namespace grpc {
class Channel;
}

namespace citygen::server {

struct TransportOptions {
  std::string address;
  std::optional<Certificate> certificate;  // With none, connections are not encrypted.
};

class Transport {
 public:
  // Runs on a network thread, and must not block.
  using Handler = std::function<void(const std::shared_ptr<Call>&)>;

  static absl::StatusOr<std::unique_ptr<Transport>> Start(const TransportOptions& options,
                                                          Metrics& metrics, Handler handler);

  // Gives open calls a moment to be read, cancels the rest, and joins the threads.
  virtual ~Transport() = default;

  virtual int port() const = 0;
  virtual std::shared_ptr<grpc::Channel> InProcessChannel() = 0;

  // For the connections that are still to come. It must have been started with one.
  virtual void SetCertificate(const Certificate& certificate) = 0;

  // What the health service says of "" and of CityService. Of "liveness" it always says SERVING.
  virtual void SetReady(bool ready) = 0;
};

}  // namespace citygen::server
