#include "server/web/socket.h"

#include <boost/asio/ssl/context.hpp>
#include <boost/asio/ssl/stream.hpp>

namespace citygen::web {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

// The type of a TLS record that holds a handshake. No HTTP method begins with it.
constexpr char kHandshakeRecord = 0x16;

}  // namespace

absl::StatusOr<TlsContext> MakeTlsContext(const server::Certificate& certificate) {
  auto context = std::make_shared<asio::ssl::context>(asio::ssl::context::tls_server);
  SSL_CTX_set_min_proto_version(context->native_handle(), TLS1_2_VERSION);
  error_code error;
  context->use_certificate_chain(asio::buffer(certificate.chain), error);
  if (!error) {
    context->use_private_key(asio::buffer(certificate.private_key), asio::ssl::context::pem, error);
  }
  if (error) return absl::InvalidArgumentError("TLS refuses the certificate: " + error.message());
  return context;
}

struct Socket::Tls {
  Tls(tcp::socket& socket, TlsContext shared)
      : context(std::move(shared)), stream(socket, *context) {}

  TlsContext context;
  asio::ssl::stream<tcp::socket&> stream;
};

Socket::Socket(tcp::socket socket) : socket_(std::move(socket)) {
  error_code ignored;
  socket_.set_option(tcp::socket::keep_alive(true), ignored);
}

Socket::~Socket() = default;

void Socket::OfferTls(TlsContext context, Handler done) {
  socket_.async_receive(
      asio::buffer(&first_byte_, 1), tcp::socket::message_peek,
      [this, context = std::move(context), done = std::move(done)](error_code error, size_t) {
        if (error || first_byte_ != kHandshakeRecord) return done(error, 0);
        tls_ = std::make_unique<Tls>(socket_, context);
        tls_->stream.async_handshake(asio::ssl::stream_base::server,
                                     [done](error_code failure) { done(failure, 0); });
      });
}

void Socket::Read(asio::mutable_buffer room, Handler done) {
  tls_ ? tls_->stream.async_read_some(room, std::move(done))
       : socket_.async_read_some(room, std::move(done));
}

void Socket::Write(asio::const_buffer bytes, Handler done) {
  tls_ ? tls_->stream.async_write_some(bytes, std::move(done))
       : socket_.async_write_some(bytes, std::move(done));
}

void Socket::EndWriting(Handler done) {
  const auto end = [this, done = std::move(done)](error_code error) {
    socket_.shutdown(tcp::socket::shutdown_send, error);
    done(error, 0);
  };
  if (!tls_) return end({});
  // Otherwise it would wait for the peer to say the same.
  SSL_set_shutdown(tls_->stream.native_handle(), SSL_RECEIVED_SHUTDOWN);
  tls_->stream.async_shutdown(end);
}

void Socket::Discard(asio::mutable_buffer room, Handler done) {
  socket_.async_read_some(room, std::move(done));
}

void Socket::Close() {
  error_code ignored;
  socket_.close(ignored);
}

}  // namespace citygen::web
