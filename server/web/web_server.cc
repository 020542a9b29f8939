#include "server/web/web_server.h"

#include <unistd.h>

#include <algorithm>
#include <thread>
#include <utility>  // Asio 1.74 uses it without including it.

#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>

#include "core/base/status_macros.h"
#include "server/base/acceptor.h"
#include "server/web/access.h"
#include "server/web/connection.h"

namespace citygen::web {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

constexpr std::chrono::seconds kShutdownGrace(1);
constexpr std::chrono::milliseconds kShutdownCheck(10);

// Its private functions run on the one network thread.
class Listener final : public WebServer {
 public:
  Listener(WebServerOptions options, StaticFiles files, std::unique_ptr<Backend> backend,
           TlsContext tls, std::unique_ptr<server::Acceptor> acceptor)
      : site_{std::move(options), std::move(files), std::move(backend), std::move(tls)},
        acceptor_(std::move(acceptor)),
        thread_([this] { site_.io.run(); }) {
    acceptor_->Start(
        [this](int socket) { asio::post(site_.io, [this, socket] { Take(socket); }); });
  }

  ~Listener() override {
    acceptor_.reset();
    asio::post(site_.io, [this] { CloseBy(std::chrono::steady_clock::now() + kShutdownGrace); });
    serving_.reset();
    thread_.join();
    // Its thread may still be letting go of a guard on site_.io.
    site_.backend.reset();
  }

  int port() const override { return acceptor_->port(); }

  absl::Status SetCertificate(const server::Certificate& certificate) override {
    ASSIGN_OR_RETURN(TlsContext tls, MakeTlsContext(certificate));
    asio::post(site_.io, [this, tls = std::move(tls)] { site_.tls = tls; });
    return absl::OkStatus();
  }

 private:
  void Take(int descriptor) {
    tcp::socket socket(site_.io);
    error_code error;
    // Asio needs the true protocol only to open or bind a socket.
    socket.assign(tcp::v6(), descriptor, error);
    if (error) {
      close(descriptor);
      return;
    }
    Serve(site_, std::move(socket));
  }

  // A call that the service has ended may not have reached its browser yet.
  void CloseBy(std::chrono::steady_clock::time_point deadline) {
    if (std::chrono::steady_clock::now() < deadline &&
        std::ranges::any_of(site_.connections, &Connection::answering)) {
      pause_.expires_after(kShutdownCheck);
      return pause_.async_wait([this, deadline](error_code) { CloseBy(deadline); });
    }
    for (Connection* connection : site_.connections) connection->Close();
  }

  Site site_;
  asio::executor_work_guard<asio::io_context::executor_type> serving_{site_.io.get_executor()};
  asio::steady_timer pause_{site_.io};
  std::unique_ptr<server::Acceptor> acceptor_;
  std::thread thread_;
};

}  // namespace
}  // namespace citygen::web

namespace citygen {

absl::StatusOr<std::unique_ptr<WebServer>> WebServer::Start(
    WebServerOptions options, const std::shared_ptr<grpc::Channel>& channel) {
  RETURN_IF_ERROR(web::CheckAllowedLists(options));
  ASSIGN_OR_RETURN(auto files, web::ReadStaticFiles(options.root));
  web::TlsContext tls;
  if (options.certificate) {
    ASSIGN_OR_RETURN(tls, web::MakeTlsContext(*options.certificate));
  }
  ASSIGN_OR_RETURN(auto acceptor, server::Acceptor::Listen(options.address));
  return std::make_unique<web::Listener>(std::move(options), std::move(files),
                                         channel ? web::Backend::Create(channel) : nullptr,
                                         std::move(tls), std::move(acceptor));
}

}  // namespace citygen
