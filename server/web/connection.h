// One HTTP connection, from its first byte to its last. Everything here runs on the network thread.

#pragma once

#include <memory>
#include <set>
#include <utility>  // Asio 1.74 uses it without including it.

#include <boost/asio/io_context.hpp>

#include "server/web/backend.h"
#include "server/web/socket.h"
#include "server/web/static_files.h"
#include "server/web/web_server.h"

namespace citygen::web {

class Connection {
 public:
  virtual ~Connection() = default;

  // Whether a call or a response is under way.
  virtual bool answering() const = 0;
  virtual void Close() = 0;
};

// What the connections of one listener share.
struct Site {
  WebServerOptions options;
  StaticFiles files;
  std::unique_ptr<Backend> backend;  // Null if there are only routes.
  TlsContext tls;                    // Null if nothing is encrypted.
  std::set<Connection*> connections;
  boost::asio::io_context io{1};
};

// Answers the socket's requests. It is among the site's connections until it has closed.
void Serve(Site& site, boost::asio::ip::tcp::socket socket);

}  // namespace citygen::web
