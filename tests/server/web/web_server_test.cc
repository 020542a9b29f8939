#include "server/web/web_server.h"

#include <arpa/inet.h>
#include <gmock/gmock.h>
#include <grpcpp/generic/async_generic_service.h>
#include <grpcpp/server_builder.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <atomic>
#include <fstream>
#include <future>

#include "server/web/frames.h"

namespace citygen::web {
namespace {

using namespace std::literals;
using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

// Echo answers with its request and its token; Quiet never answers; Flood never stops.
class TestService : public grpc::CallbackGenericService {
 public:
  std::atomic<int> calls = 0;
  std::atomic<int> written = 0;
  std::promise<void> waiting;
  std::promise<void> cancelled;

 private:
  class Reactor : public grpc::ServerGenericBidiReactor {
   public:
    Reactor(TestService& service, grpc::GenericCallbackServerContext& context)
        : service_(service), context_(context) {
      ++service.calls;
      StartRead(&buffer_);
    }

    void OnReadDone(bool ok) override {
      if (context_.method() == "/t.T/Quiet") return service_.waiting.set_value();
      if (context_.method() == "/t.T/Flood") return OnWriteDone(ok);
      if (context_.method() != "/t.T/Echo") return Finish({grpc::NOT_FOUND, "no\nsuch"});
      for (const auto& [name, value] : context_.client_metadata()) {
        if (name == "authorization")
          context_.AddTrailingMetadata("saw", {value.data(), value.size()});
      }
      context_.AddInitialMetadata("served-by", "test");
      StartWriteAndFinish(&buffer_, {}, grpc::Status::OK);
    }

    void OnWriteDone(bool ok) override {
      if (!ok) return Finish(grpc::Status::CANCELLED);
      const grpc::Slice slice(std::string(1 << 20, 'x'));
      buffer_ = grpc::ByteBuffer(&slice, 1);
      ++service_.written;
      StartWrite(&buffer_);
    }

    void OnCancel() override {
      if (context_.method() == "/t.T/Quiet") Finish(grpc::Status::CANCELLED);
    }

    void OnDone() override {
      if (context_.IsCancelled()) service_.cancelled.set_value();
      delete this;
    }

   private:
    TestService& service_;
    grpc::GenericCallbackServerContext& context_;
    grpc::ByteBuffer buffer_;
  };

  grpc::ServerGenericBidiReactor* CreateReactor(
      grpc::GenericCallbackServerContext* context) override {
    return new Reactor(*this, *context);
  }
};

class Client {
 public:
  Client(int port, const std::string& request) : socket_(socket(AF_INET, SOCK_STREAM, 0)) {
    const sockaddr_in address = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    EXPECT_EQ(connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
    EXPECT_EQ(send(socket_, request.data(), request.size(), MSG_NOSIGNAL), request.size());
  }
  ~Client() { close(socket_); }

  std::string ReadToEnd() const {
    std::string all;
    std::array<char, 4096> part{};
    for (ssize_t n = 0; (n = read(socket_, part.data(), part.size())) > 0;)
      all.append(part.data(), n);
    return all;
  }

 private:
  int socket_;
};

std::string Post(const std::string& method, const std::string& headers = "Connection: close\r\n",
                 const std::string& body = MessageFrame("hello", Flavour::kBinary)) {
  return "POST /t.T/" + method + " HTTP/1.1\r\n" + headers +
         "Host: localhost\r\nContent-Type: application/grpc-web+proto\r\nContent-Length: " +
         std::to_string(body.size()) + "\r\n\r\n" + body;
}

std::string Get(const std::string& path, const std::string& headers = "") {
  return "GET " + path + " HTTP/1.1\r\n" + headers + "Host: localhost\r\nConnection: close\r\n\r\n";
}

class Bridge : public ::testing::Test {
 protected:
  Bridge() {
    grpc::ServerBuilder builder;
    builder.RegisterCallbackGenericService(&service_);
    server_ = builder.BuildAndStart();
  }

  int Port() {
    if (!web_) web_ = WebServer::Start(options_, server_->InProcessChannel({})).value();
    return web_->port();
  }

  std::string Ask(const std::string& request) { return Client(Port(), request).ReadToEnd(); }

  static bool Happens(std::promise<void>& event) {
    return event.get_future().wait_for(60s) == std::future_status::ready;
  }

  TestService service_;
  std::unique_ptr<grpc::Server> server_;
  WebServerOptions options_ = {.address = "127.0.0.1:0", .max_message_bytes = 1000};
  std::unique_ptr<WebServer> web_;
};

TEST_F(Bridge, CarriesMessagesAndMetadataBothWays) {
  EXPECT_THAT(Ask(Post("Echo", "Authorization: Bearer t\r\nConnection: close\r\n")),
              AllOf(StartsWith("HTTP/1.1 200"), HasSubstr("served-by: test\r\n"),
                    HasSubstr("\0\0\0\0\5hello"s), HasSubstr("grpc-status: 0\r\nsaw: Bearer t")));
}

TEST_F(Bridge, CarriesAnErrorAndKeepsTheConnection) {
  EXPECT_THAT(Ask(Post("Other", "") + Post("Echo")),
              AllOf(HasSubstr("grpc-status: 5\r\ngrpc-message: no%0Asuch"), HasSubstr("hello")));
}

TEST_F(Bridge, SpeaksTheTextFlavour) {
  EXPECT_THAT(Ask(Post("Echo", "Content-Type: application/grpc-web-text\r\nConnection: close\r\n",
                       "AAAAAANhYmM=")),
              HasSubstr("\r\nAAAAAANhYmM=\r\n"));
}

TEST_F(Bridge, AnswersInTextIfThatIsWhatIsAccepted) {
  EXPECT_THAT(Ask(Post("Echo", "Accept: application/grpc-web-text\r\nConnection: close\r\n")),
              AllOf(HasSubstr("application/grpc-web-text"), HasSubstr("\r\nAAAAAAVoZWxsbw==\r\n")));
}

TEST_F(Bridge, TakesAHeaderThatIsNotAscii) {
  EXPECT_THAT(Ask(Post("Echo", "Authorization: \xff\r\nConnection: close\r\n")),
              HasSubstr("grpc-status: 0\r\nsaw: %FF"));
}

TEST_F(Bridge, KeepsADeadline) {
  EXPECT_THAT(Ask(Post("Quiet", "grpc-timeout: 200m\r\nConnection: close\r\n")),
              HasSubstr("grpc-status: 4\r\n"));
}

TEST_F(Bridge, CancelsACallWhoseClientHasGone) {
  {
    const Client client(Port(), Post("Quiet"));
    ASSERT_TRUE(Happens(service_.waiting));
  }
  EXPECT_TRUE(Happens(service_.cancelled));
}

TEST_F(Bridge, CancelsCallsWhenItStops) {
  const Client client(Port(), Post("Quiet"));
  ASSERT_TRUE(Happens(service_.waiting));
  web_.reset();
  EXPECT_TRUE(Happens(service_.cancelled));
}

TEST_F(Bridge, HoldsAStreamBackForAStalledReaderThenDropsIt) {
  options_.stall_timeout = 1s;
  const Client stalled(Port(), Post("Flood"));
  ASSERT_TRUE(Happens(service_.cancelled));
  EXPECT_LT(service_.written, 32);  // What the sockets' buffers hold.
}

TEST_F(Bridge, DropsARequestThatNeverEnds) {
  options_.io_timeout = 50ms;
  EXPECT_EQ(Ask("POST /t.T/Echo HTT"), "");
}

TEST_F(Bridge, RefusesWithAReasonAndCallsNothing) {
  const auto refused = [](const std::string& status, const std::string& reason) {
    return AllOf(StartsWith("HTTP/1.1 " + status), HasSubstr(reason),
                 Not(HasSubstr("access-control-allow-origin")));
  };
  EXPECT_THAT(Ask(Post("Echo", "Origin: http://a.example\r\n")), refused("403", "--allow-origin"));
  EXPECT_THAT(Ask(Post("Echo", "Host: a.example\r\n")), refused("403", "--allow-host"));
  EXPECT_THAT(Ask(Post("Echo", "Content-Type: text/plain\r\n")), refused("415", "Content-Type"));
  EXPECT_THAT(Ask(Get("/", "X: " + std::string(20000, 'x') + "\r\n")), refused("431", "limit"));
  EXPECT_THAT(Ask("\x16\x03\x01 hello\r\n\r\n"), refused("400", "not HTTP"));
  EXPECT_EQ(service_.calls, 0);
}

// Clients would take 413 and 431 for UNKNOWN, which is worth another try, and 400 for INTERNAL.
TEST_F(Bridge, RefusesACallWithItsOwnCodeAndNoHttpError) {
  const auto refused = [](int code, const std::string& reason) {
    return AllOf(StartsWith("HTTP/1.1 200"), HasSubstr("content-type: application/grpc-web"),
                 HasSubstr("grpc-status: " + std::to_string(code) + "\r\n"), HasSubstr(reason),
                 HasSubstr("content-length: 0\r\n"));
  };
  const std::string close = "Connection: close\r\n";
  EXPECT_THAT(Ask(Post("Echo", close, "\0\0"s)), refused(3, "frame header"));
  EXPECT_THAT(Ask(Post("Echo", close, "\1\0\0\0\0"s)), refused(12, "compressed"));
  EXPECT_THAT(Ask(Post("Echo", close, "\0\1\0\0\0"s)), refused(8, "limit is 1000"));
  EXPECT_THAT(Ask(Post("Echo", "", std::string(1 << 20, 0))), refused(8, "limit of 1000"));
  EXPECT_THAT(Ask(Post("Echo", "X: " + std::string(20000, 'x') + "\r\n")), refused(8, "headers"));
  EXPECT_THAT(Ask(Post("Echo", "X-bin: *\r\n")), refused(3, "base64"));
  EXPECT_THAT(Ask(Post("Echo", "grpc-timeout: soon\r\n")), refused(3, "grpc-timeout"));
  EXPECT_THAT(Ask("POST /t.T/Echo HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n"
                  "Content-Type: application/grpc-web\r\n\r\nffff\r\n"),
              refused(8, "limit of 1000"));
  EXPECT_EQ(service_.calls, 0);
}

TEST_F(Bridge, RefusesConnectionsPastItsLimit) {
  options_.max_connections = 1;
  const Client first(Port(), "");
  EXPECT_THAT(Ask(Post("Echo")), StartsWith("HTTP/1.1 503"));
}

TEST_F(Bridge, LetsAnAllowedOriginCall) {
  options_.allowed_origins = {"http://a.example"};
  const std::string from = "Origin: http://a.example\r\nConnection: close\r\n";
  const auto allowed = HasSubstr("access-control-allow-origin: http://a.example\r\n");
  EXPECT_THAT(Ask("OPTIONS /t.T/Echo HTTP/1.1\r\nHost: localhost\r\n" + from +
                  "Access-Control-Request-Headers: authorization\r\n\r\n"),
              AllOf(StartsWith("HTTP/1.1 204"), allowed, HasSubstr("headers: authorization")));
  EXPECT_THAT(Ask(Post("Echo", from)), AllOf(allowed, HasSubstr("hello")));
}

TEST_F(Bridge, ServesItsFolderAndRoutesAndNothingElse) {
  const std::filesystem::path folder = ::testing::TempDir() + "web" + std::to_string(getpid());
  options_.root = folder / "root";
  options_.routes["/healthz"] = [] { return PlainResponse{.body = "well"}; };
  std::filesystem::create_directories(options_.root);
  std::ofstream(options_.root / "index.html") << "page";
  std::ofstream(options_.root / "index.html.gz") << "squeezed";
  std::ofstream(folder / "outside") << "outside";

  const std::string page = Ask(Get("/?city=demo"));
  EXPECT_THAT(page, AllOf(HasSubstr("text/html"), HasSubstr("\r\n\r\npage")));
  EXPECT_THAT(Ask(Get("/", "Accept-Encoding: br, gzip\r\n")), HasSubstr("\r\n\r\nsqueezed"));
  const size_t etag = page.find("W/");
  EXPECT_THAT(
      Ask(Get("/", "If-None-Match: " + page.substr(etag, page.find('\n', etag) - etag + 1))),
      StartsWith("HTTP/1.1 304"));
  EXPECT_THAT(Ask(Get("/../outside")), StartsWith("HTTP/1.1 404"));
  EXPECT_THAT(Ask(Get("/healthz", "Host: probe.example\r\n")), HasSubstr("well"));
  std::filesystem::remove_all(folder);
}

TEST_F(Bridge, SaysWhyItCannotListen) {
  const auto fault = [&](const std::string& address) {
    return WebServer::Start({address}, server_->InProcessChannel({})).status().ToString();
  };
  EXPECT_THAT(fault("127.0.0.1:" + std::to_string(Port())), HasSubstr("in use"));
  EXPECT_THAT(fault("127.0.0.1:70000"), HasSubstr("HOST:PORT"));
}

}  // namespace
}  // namespace citygen::web
