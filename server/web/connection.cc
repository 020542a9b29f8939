#include "server/web/connection.h"

#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/assert.h"
#include "server/web/router.h"

namespace citygen::web {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using asio::ip::tcp;
using boost::system::error_code;

constexpr size_t kMaxHeadBytes = 16384;
constexpr std::chrono::seconds kLinger(2);

class HttpConnection final : public Connection,
                             public std::enable_shared_from_this<HttpConnection> {
 public:
  HttpConnection(Site& site, tcp::socket socket)
      : site_(site), socket_(std::move(socket)), timer_(site.io) {
    site_.connections.insert(this);
  }

  ~HttpConnection() override { site_.connections.erase(this); }

  void Begin() {
    crowded_ = site_.connections.size() > site_.options.max_connections;
    if (!site_.tls) return OnGreeted({});
    CloseAfter(crowded_ ? kLinger : site_.options.io_timeout);
    socket_.OfferTls(site_.tls, Then(&HttpConnection::OnGreeted));
  }

  bool answering() const override { return call_ || !out_.empty(); }

  void Close() override {
    if (call_) call_->Cancel();
    socket_.Close();
    timer_.cancel();
  }

 private:
  void OnGreeted(error_code error) {
    if (error) return Close();
    if (!crowded_) return ReadHead();
    Respond(Refusal(503, absl::UnavailableError("there are too many connections")));
  }

  void ReadHead() {
    CITYGEN_ASSERT(!reading_ahead_ && !call_);
    head_ = {};
    keep_alive_ = false;
    parser_ = std::make_unique<http::request_parser<http::string_body>>();
    parser_->header_limit(kMaxHeadBytes);
    // The real limit depends on the head.
    parser_->body_limit(std::numeric_limits<uint64_t>::max());
    CloseAfter(site_.options.io_timeout);
    http::async_read_header(socket_, buffer_, *parser_, Then(&HttpConnection::OnHead));
  }

  void Respond(Response response) {
    const bool has_body = response.status != 204 && response.status != 304;
    if (has_body)
      response.headers.emplace_back("content-length", absl::StrCat(response.body.size()));
    Write(Head(response.status, std::move(response.headers)) +
              (head_.method == "HEAD" ? "" : response.body),
          &HttpConnection::EndResponse);
  }

  Socket::Handler Then(void (HttpConnection::*step)(error_code)) {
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

  void Write(std::string bytes, void (HttpConnection::*next)()) {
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

  Offer Offered() const {
    if (!site_.backend) return Offer::kRoutes;
    return site_.tls && !socket_.encrypted() ? Offer::kRoutesUntilTls : Offer::kAll;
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
    auto route = Route(site_.options, site_.files, head_, Offered());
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
      return Write("HTTP/1.1 100 Continue\r\n\r\n", &HttpConnection::ReadBody);
    }
    ReadBody();
  }

  void ReadBody() { http::async_read(socket_, buffer_, *parser_, Then(&HttpConnection::OnBody)); }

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
  // What arrives instead is the next request.
  void WatchForHangUp() {
    if (buffer_.size() > 0) return;
    reading_ahead_ = true;
    socket_.async_read_some(buffer_.prepare(kMaxHeadBytes),
                            [self = shared_from_this()](error_code error, size_t bytes) {
                              self->reading_ahead_ = false;
                              if (error) return self->Close();
                              self->buffer_.commit(bytes);
                              if (const auto next = std::exchange(self->next_read_, nullptr)) {
                                (*self.*next)();
                              }
                            });
  }

  void ReadWhenFree(void (HttpConnection::*read)()) {
    if (!reading_ahead_) return (this->*read)();
    next_read_ = read;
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
    Write(std::move(bytes),
          reply.message ? &HttpConnection::NextReply : &HttpConnection::EndResponse);
  }

  void EndResponse() {
    CloseAfter(keep_alive_ ? site_.options.io_timeout : kLinger);
    if (keep_alive_) return ReadWhenFree(&HttpConnection::ReadHead);
    // Closing with input unread would reset the connection, and the refusal would be lost.
    socket_.EndWriting(Then(&HttpConnection::OnDrained));
  }

  void Drain() {
    buffer_.clear();
    socket_.Discard(buffer_.prepare(kMaxHeadBytes), Then(&HttpConnection::OnDrained));
  }

  void OnDrained(error_code error) { error ? Close() : ReadWhenFree(&HttpConnection::Drain); }

  Site& site_;
  Socket socket_;
  asio::steady_timer timer_;
  boost::beast::flat_buffer buffer_{4 * kMaxHeadBytes};
  std::unique_ptr<http::request_parser<http::string_body>> parser_;
  RequestHead head_;
  Admission admission_;
  std::shared_ptr<Call> call_;
  std::string out_;
  void (HttpConnection::*next_read_)() = nullptr;  // For when reading ahead has ended.
  bool reading_ahead_ = false;
  bool crowded_ = false;
  bool keep_alive_ = false;
  bool chunked_ = false;
  bool head_sent_ = false;
};

}  // namespace

void Serve(Site& site, tcp::socket socket) {
  std::make_shared<HttpConnection>(site, std::move(socket))->Begin();
}

}  // namespace citygen::web
