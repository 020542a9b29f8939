// TLS for gRPC, with a certificate that can be replaced. gRPC's C++ classes offer only a fixed one,
// or one that follows two files as they are being written.

#pragma once

#include <grpcpp/security/server_credentials.h>

#include <mutex>
#include <optional>
#include <string>

#include "server/base/certificate.h"

namespace citygen::server {

// For one port, of a server that it must outlive.
class TlsCredentials final : public grpc::ServerCredentials {
 public:
  explicit TlsCredentials(const Certificate& certificate) { Set(certificate); }

  // For the connections that are still to come. From any thread.
  void Set(const Certificate& certificate);

  void SetAuthMetadataProcessor(const std::shared_ptr<grpc::AuthMetadataProcessor>&) override {}

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override;

  std::mutex mutex_;
  std::optional<Certificate> unfetched_;
};

}  // namespace citygen::server
