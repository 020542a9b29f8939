#include "server/credentials.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/address.h"

namespace citygen::server {
namespace {

absl::Status Fault(const char* flag, const std::string& path, absl::string_view fault) {
  return absl::InvalidArgumentError(absl::StrCat(flag, " ", path, ": ", fault));
}

absl::StatusOr<std::string> Read(const char* flag, const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) return Fault(flag, path, std::strerror(errno));
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

Owned<BIO> Reader(const std::string& text) {
  return {BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_vfree};
}

int NoPassword(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*data*/) { return -1; }

}  // namespace

absl::StatusOr<Access> LoadAccess(const Options& options) {
  const auto is_public = [](const std::string& address) {
    return !address.empty() && !IsLoopback(address);
  };
  if (options.tokens_file.empty()) {
    for (const std::string& address : {options.listen, options.http.address}) {
      if (!is_public(address) || options.allow_anonymous) continue;
      return absl::InvalidArgumentError(
          absl::StrCat(address, " can be reached from other machines, and there are no tokens. ",
                       "Give --tokens FILE, or --allow-anonymous to make everyone an admin"));
    }
    return Access();
  }
  if (options.allow_anonymous) {
    return absl::InvalidArgumentError("--allow-anonymous and --tokens exclude each other");
  }
  if ((is_public(options.listen) && options.certificate_file.empty()) ||
      (is_public(options.http.address) && !options.http_tls)) {
    Log(Level::kWarning, "tokens will cross the network unencrypted, unless a proxy adds TLS");
  }
  ASSIGN_OR_RETURN(const std::string text, Read("--tokens", options.tokens_file));
  absl::StatusOr<Access> access = Access::Parse(text);
  if (!access.ok()) return Fault("--tokens", options.tokens_file, access.status().message());
  return access;
}

absl::StatusOr<std::optional<Certificate>> LoadCertificate(const Options& options) {
  if (options.certificate_file.empty()) return std::nullopt;
  Certificate result;
  ASSIGN_OR_RETURN(result.chain, Read("--tls-cert", options.certificate_file));
  ASSIGN_OR_RETURN(result.private_key, Read("--tls-key", options.key_file));

  const Owned<BIO> chain = Reader(result.chain);
  const Owned<X509> certificate(PEM_read_bio_X509(chain.get(), nullptr, NoPassword, nullptr),
                                X509_free);
  if (!certificate) return Fault("--tls-cert", options.certificate_file, "no PEM certificate");
  // A file that is still being written may end within a later certificate.
  ERR_clear_error();
  while (X509* issuer = PEM_read_bio_X509(chain.get(), nullptr, NoPassword, nullptr)) {
    X509_free(issuer);
  }
  if (ERR_GET_REASON(ERR_peek_last_error()) != PEM_R_NO_START_LINE) {
    return Fault("--tls-cert", options.certificate_file, "a certificate in the chain is broken");
  }
  ERR_clear_error();
  const Owned<EVP_PKEY> key(
      PEM_read_bio_PrivateKey(Reader(result.private_key).get(), nullptr, NoPassword, nullptr),
      EVP_PKEY_free);
  if (!key) return Fault("--tls-key", options.key_file, "no unencrypted PEM private key");
  if (X509_check_private_key(certificate.get(), key.get()) != 1) {
    return Fault("--tls-key", options.key_file, "it is not the key of the certificate");
  }
  // The listeners would refuse it too, but gRPC only at the next handshake.
  const Owned<SSL_CTX> trial(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  if (SSL_CTX_use_certificate(trial.get(), certificate.get()) != 1) {
    return Fault("--tls-cert", options.certificate_file,
                 "its key or signature is too weak for TLS");
  }
  return result;
}

}  // namespace citygen::server
