// A connection's bytes, plain or through TLS, as a stream that Asio and Beast can read and write.
// For one thread. One read and one write may be under way at a time.

#pragma once

#include <functional>
#include <memory>
#include <utility>  // Asio 1.74 uses it without including it.

#include <boost/asio/ip/tcp.hpp>

#include "absl/status/statusor.h"
#include "server/base/certificate.h"

namespace boost::asio::ssl {
class context;
}

namespace citygen::web {

using TlsContext = std::shared_ptr<boost::asio::ssl::context>;

// For TLS 1.2 and later.
absl::StatusOr<TlsContext> MakeTlsContext(const server::Certificate& certificate);

class Socket {
 public:
  using executor_type = boost::asio::ip::tcp::socket::executor_type;
  // One type for every handler, so that Asio's and Beast's templates are compiled once.
  using Handler = std::function<void(boost::system::error_code, size_t)>;

  explicit Socket(boost::asio::ip::tcp::socket socket);
  ~Socket();

  // Waits for the peer's first byte, and shakes hands if that begins TLS. If not, the connection
  // stays plain. Each handler must keep the socket alive.
  void OfferTls(TlsContext context, Handler done);
  bool encrypted() const { return tls_ != nullptr; }

  // Tells the peer that no more will be written.
  void EndWriting(Handler done);
  // After EndWriting, reads what is not worth decrypting.
  void Discard(boost::asio::mutable_buffer room, Handler done);

  void Close();
  bool is_open() const { return socket_.is_open(); }

  // Asio chooses these three names.
  executor_type get_executor() { return socket_.get_executor(); }

  template <typename Buffers, typename Done>
  void async_read_some(const Buffers& buffers, Done done) {
    Read(*boost::asio::buffer_sequence_begin(buffers), Copyable(std::move(done)));
  }

  template <typename Buffers, typename Done>
  void async_write_some(const Buffers& buffers, Done done) {
    Write(*boost::asio::buffer_sequence_begin(buffers), Copyable(std::move(done)));
  }

 private:
  struct Tls;

  template <typename Done>
  static Handler Copyable(Done done) {
    return [done = std::make_shared<Done>(std::move(done))](
               boost::system::error_code error, size_t bytes) { (*done)(error, bytes); };
  }

  void Read(boost::asio::mutable_buffer room, Handler done);
  void Write(boost::asio::const_buffer bytes, Handler done);

  boost::asio::ip::tcp::socket socket_;
  std::unique_ptr<Tls> tls_;
  char first_byte_ = 0;
};

}  // namespace citygen::web
