// The HTTP side of a server: a gRPC-Web bridge to one channel, the editor's files, and plain
// routes.
//
// The bridge knows no service. It passes each call on with its metadata and deadline, cancels it
// when the browser goes away, and reads the next message only when the last has been written, so a
// slow reader holds up nobody else. A request whose Host or Origin is a stranger's is refused
// before anything is called.

#pragma once

#include <chrono>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/certificate.h"

namespace grpc {
class Channel;
}

namespace citygen {

struct PlainResponse {
  int status = 200;
  std::string content_type = "text/plain; charset=utf-8";
  std::string body;
};

struct WebServerOptions {
  // "HOST:PORT" or "[IPV6]:PORT". With port 0 the system picks one.
  std::string address = "127.0.0.1:8080";
  // With one, all but the `routes` need TLS. Both are spoken on the one port.
  std::optional<server::Certificate> certificate;
  // The editor's files; see FindWebRoot. If empty, no files are served.
  std::filesystem::path root;
  // Origins of other sites' pages that may call, such as "https://example.org"; "*" allows all.
  std::vector<std::string> allowed_origins;
  // Names that Host may carry besides "localhost", IP addresses and the host of `address`; "*"
  // allows all.
  std::vector<std::string> allowed_hosts;
  // Answers to GET, by path. They run on the network thread, so they must not block. They are for
  // probes: they answer whatever Host says, and other origins cannot read them.
  std::map<std::string, std::function<PlainResponse()>> routes;
  // Of a request's one message.
  size_t max_message_bytes = size_t{4} << 20;
  size_t max_connections = 1024;
  // How long a request may take to arrive, and a file or a call's status to be taken.
  std::chrono::milliseconds io_timeout = std::chrono::seconds(60);
  // How long a call's message may wait for its reader.
  std::chrono::milliseconds stall_timeout = std::chrono::seconds(60);
};

// The folder share/citygen/web beside the running binary's own, or an empty path if there is none.
std::filesystem::path FindWebRoot();

class WebServer {
 public:
  // Listens, and serves on threads of its own. `channel` may be an in-process one. With none,
  // only the routes are served.
  static absl::StatusOr<std::unique_ptr<WebServer>> Start(
      WebServerOptions options, const std::shared_ptr<grpc::Channel>& channel);

  // Gives the calls under way a moment to end, cancels the rest, and joins the threads.
  virtual ~WebServer() = default;

  virtual int port() const = 0;

  // For the connections that are still to come.
  virtual absl::Status SetCertificate(const server::Certificate& certificate) = 0;
};

}  // namespace citygen
