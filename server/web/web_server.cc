// Everything here runs on the one network thread, but for Start and the destructor.

#include "server/web/web_server.h"

#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <set>
#include <thread>
#include <utility>  // Asio 1.74 uses it without including it.

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/acceptor.h"
#include "server/web/access.h"
#include "server/web/router.h"

namespace citygen::web {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using asio::ip::tcp;
using boost::system::error_code;

constexpr size_t kMaxHeadBytes = 16384;
constexpr std::chrono::seconds kLinger(2);
constexpr std::chrono::seconds kShutdownGrace(1);
constexpr std::chrono::milliseconds kShutdownCheck(10);

class Connection;

struct Site {
  WebServerOptions options;
  StaticFiles files;
  std::unique_ptr<Backend> backend;
  std::set<Connection*> connections;
  asio::io_context io{1};
};

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(Site& site, tcp::socket socket)
      : site_(site), socket_(std::move(socket)), timer_(site.io) {
    site_.connections.insert(this);
    error_code ignored;
    socket_.set_option(tcp::socket::keep_alive(true), ignored);
  }

  ~Connection() { site_.connections.erase(this); }

  void ReadHead() {
    head_ = {};
    keep_alive_ = false;
    parser_ = std::make_unique<http::request_parser<http::string_body>>();
    parser_->header_limit(kMaxHeadBytes);
    // The real limit depends on the head.
    parser_->body_limit(std::numeric_limits<uint64_t>::max());
    CloseAfter(site_.options.io_timeout);
    http::async_read_header(socket_, buffer_, *parser_, Then(&Connection::OnHead));
  }

  void Respond(Response response) {
    const bool has_body = response.status != 204 && response.status != 304;
    if (has_body)
      response.headers.emplace_back("content-length", absl::StrCat(response.body.size()));
    Write(Head(response.status, std::move(response.headers)) +
              (head_.method == "HEAD" ? "" : response.body),
          &Connection::EndResponse);
  }

  bool answering() const { return call_ || !out_.empty(); }

  void Close() {
    if (call_) call_->Cancel();
    error_code ignored;
    socket_.close(ignored);
    timer_.cancel();
  }

 private:
  // One type for every handler, so that Asio's and Beast's templates are compiled once.
  using Handler = std::function<void(error_code, size_t)>;

  Handler Then(void (Connection::*step)(error_code)) {
    return [self = shared_from_this(), step](error_code error, size_t) { (*self.*step)(error); };
  }

  void CloseAfter(std::chrono::milliseconds time) {
    timer_.expires_after(time);
    timer_.async_wait([weak = weak_from_this()](error_code error) {
      const auto self = weak.lock();
      // The timer may have been set again while this was on its way.
      if (!error && self && self->timer_.expiry() <= std::chrono::steady_clock::now())
        self->Close();
    });
  }

  void StopTimer() { timer_.expires_at(std::chrono::steady_clock::time_point::max()); }

  void Write(std::string bytes, void (Connection::*next)()) {
    out_ = std::move(bytes);
    CloseAfter(call_ ? site_.options.stall_timeout : site_.options.io_timeout);
    asio::async_write(socket_, asio::buffer(out_),
                      [self = shared_from_this(), next](error_code error, size_t) {
                        std::string().swap(self->out_);
                        error ? self->Close() : (*self.*next)();
                      });
  }

  std::string Head(int status, Metadata headers) const {
    AddCommonHeaders(site_.options, head_, headers);
    if (!keep_alive_) headers.emplace_back("connection", "close");
    std::string text =
        absl::StrCat("HTTP/1.1 ", status, " ",
                     std::string(obsolete_reason(http::int_to_status(status))), "\r\n");
    for (const auto& [name, value] : headers) {
      absl::StrAppend(&text, name, ": ", HeaderValue(name, value), "\r\n");
    }
    return text + "\r\n";
  }

  // Whether a request of which only the beginning could be read is a call.
  bool IsCall() const {
    const std::string_view unparsed(static_cast<const char*>(buffer_.data().data()),
                                    buffer_.size());
    return parser_->get().method() == http::verb::post || unparsed.starts_with("POST ");
  }

  void RefuseUnread(error_code error) {
    const auto refuse = [this](int http_status, const absl::Status& why) {
      Respond(IsCall() ? CallRefusal(why, head_) : Refusal(http_status, why));
    };
    if (error == http::error::header_limit) {
      refuse(431, absl::ResourceExhaustedError(
                      absl::StrCat("the headers exceed the limit of ", kMaxHeadBytes, " bytes")));
    } else if (error == http::error::body_limit) {
      refuse(413,
             absl::ResourceExhaustedError(absl::StrCat("the message exceeds the limit of ",
                                                       site_.options.max_message_bytes, " bytes")));
    } else if (error.category() == make_error_code(http::error::bad_method).category() &&
               error != http::error::end_of_stream) {
      refuse(400, absl::InvalidArgumentError("this is not HTTP/1.1: " + error.message()));
    } else {
      Close();
    }
  }

  void OnHead(error_code error) {
    if (error) return RefuseUnread(error);
    const auto& request = parser_->get();
    head_ = {std::string(request.method_string()), std::string(request.target())};
    for (const auto& field : request) {
      head_.headers.emplace_back(absl::AsciiStrToLower(std::string(field.name_string())),
                                 field.value());
    }
    chunked_ = request.version() >= 11;
    auto route = Route(site_.options, site_.files, head_);
    if (auto* response = std::get_if<Response>(&route)) {
      keep_alive_ = chunked_ && parser_->is_done() && request.keep_alive();
      return Respond(std::move(*response));
    }
    admission_ = std::get<Admission>(std::move(route));
    if (parser_->content_length().value_or(0) > admission_.body_limit) {
      return RefuseUnread(http::error::body_limit);
    }
    parser_->body_limit(admission_.body_limit);
    if (absl::EqualsIgnoreCase(std::string(head_.header("expect")), "100-continue")) {
      return Write("HTTP/1.1 100 Continue\r\n\r\n", &Connection::ReadBody);
    }
    ReadBody();
  }

  void ReadBody() { http::async_read(socket_, buffer_, *parser_, Then(&Connection::OnBody)); }

  void OnBody(error_code error) {
    if (error) return RefuseUnread(error);
    keep_alive_ = chunked_ && parser_->keep_alive();
    auto message =
        ParseRequest(parser_->get().body(), admission_.flavour, site_.options.max_message_bytes);
    parser_.reset();
    if (!message.ok()) return Respond(CallRefusal(message.status(), head_));
    admission_.call.message = *std::move(message);
    call_ = site_.backend->Prepare(std::exchange(admission_.call, {}));
    head_sent_ = false;
    WatchForHangUp();
    NextReply();
  }

  // A quiet stream writes nothing, so only the reading side can tell that the browser has gone.
  void WatchForHangUp() {
    socket_.async_wait(tcp::socket::wait_read, [self = shared_from_this(),
                                                call = std::weak_ptr(call_)](error_code error) {
      if (error || !self->call_ || self->call_ != call.lock()) return;
      char byte = 0;
      const auto count = recv(self->socket_.native_handle(), &byte, 1, MSG_PEEK | MSG_DONTWAIT);
      if (count < 0 && errno == EAGAIN) return self->WatchForHangUp();
      if (count <= 0) self->Close();
    });
  }

  void NextReply() {
    if (!socket_.is_open()) return Close();
    StopTimer();
    // The guard keeps the thread running until the reply is in. The connection is moved back to
    // this thread, and so is never destroyed on another.
    call_->Next(
        [self = shared_from_this(), guard = asio::make_work_guard(site_.io)](Reply reply) mutable {
          asio::post(guard.get_executor(),
                     [self = std::move(self), reply = std::move(reply)] { self->OnReply(reply); });
        });
  }

  void OnReply(const Reply& reply) {
    std::string bytes;
    if (!std::exchange(head_sent_, true)) {
      Metadata headers = reply.headers;
      headers.emplace_back("content-type", ContentType(admission_.reply_flavour));
      headers.emplace_back("cache-control", "no-store");
      // Tells nginx not to hold a stream back.
      headers.emplace_back("x-accel-buffering", "no");
      if (chunked_) headers.emplace_back("transfer-encoding", "chunked");
      bytes = Head(200, std::move(headers));
    }
    const std::string frame =
        reply.message ? MessageFrame(*reply.message, admission_.reply_flavour)
                      : TrailerFrame(reply.status, reply.trailers, admission_.reply_flavour);
    if (chunked_) {
      absl::StrAppend(&bytes, absl::Hex(frame.size()), "\r\n", frame,
                      reply.message ? "\r\n" : "\r\n0\r\n\r\n");
    } else {
      bytes += frame;
    }
    if (!reply.message) call_.reset();
    Write(std::move(bytes), reply.message ? &Connection::NextReply : &Connection::EndResponse);
  }

  void EndResponse() {
    if (keep_alive_) return ReadHead();
    // Closing with input unread would reset the connection, and the refusal would be lost.
    error_code ignored;
    socket_.shutdown(tcp::socket::shutdown_send, ignored);
    CloseAfter(kLinger);
    Drain({});
  }

  void Drain(error_code error) {
    if (error) return Close();
    socket_.async_read_some(buffer_.prepare(kMaxHeadBytes), Then(&Connection::Drain));
  }

  Site& site_;
  tcp::socket socket_;
  asio::steady_timer timer_;
  boost::beast::flat_buffer buffer_{4 * kMaxHeadBytes};
  std::unique_ptr<http::request_parser<http::string_body>> parser_;
  RequestHead head_;
  Admission admission_;
  std::shared_ptr<Call> call_;
  std::string out_;
  bool keep_alive_ = false;
  bool chunked_ = false;
  bool head_sent_ = false;
};

class Listener final : public WebServer {
 public:
  Listener(WebServerOptions options, StaticFiles files, std::unique_ptr<Backend> backend,
           std::unique_ptr<server::Acceptor> acceptor)
      : site_{std::move(options), std::move(files), std::move(backend)},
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
    const auto connection = std::make_shared<Connection>(site_, std::move(socket));
    if (site_.connections.size() > site_.options.max_connections) {
      connection->Respond(Refusal(503, absl::UnavailableError("there are too many connections")));
    } else {
      connection->ReadHead();
    }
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
  ASSIGN_OR_RETURN(auto acceptor, server::Acceptor::Listen(options.address));
  return std::make_unique<web::Listener>(std::move(options), std::move(files),
                                         web::Backend::Create(channel), std::move(acceptor));
}

}  // namespace citygen
