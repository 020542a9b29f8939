#include "server/rpc/tls_credentials.h"

#include <grpc/grpc.h>
#include <grpc/grpc_security.h>

namespace citygen::server {

void TlsCredentials::Set(const Certificate& certificate) {
  const std::lock_guard lock(mutex_);
  unfetched_ = certificate;
}

int TlsCredentials::AddPortToServer(const std::string& address, grpc_server* server) {
  // gRPC calls it now, and before each handshake.
  const auto fetch = [](void* data, grpc_ssl_server_certificate_config** config) {
    auto& self = *static_cast<TlsCredentials*>(data);
    const std::lock_guard lock(self.mutex_);
    if (!self.unfetched_) return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    const grpc_ssl_pem_key_cert_pair pair = {self.unfetched_->private_key.c_str(),
                                             self.unfetched_->chain.c_str()};
    // It insists on roots, although no client is asked for a certificate.
    *config = grpc_ssl_server_certificate_config_create(pair.cert_chain, &pair, 1);
    self.unfetched_.reset();
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
  };
  grpc_server_credentials* credentials = grpc_ssl_server_credentials_create_with_options(
      grpc_ssl_server_credentials_create_options_using_config_fetcher(
          GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE, fetch, this));
  const int port = grpc_server_add_http2_port(server, address.c_str(), credentials);
  grpc_server_credentials_release(credentials);
  return port;
}

}  // namespace citygen::server
