// Addresses of the form "HOST:PORT" or "[IPV6]:PORT".

#pragma once

#include <string>
#include <string_view>

namespace citygen::server {

struct HostAndPort {
  // Whether it has a host, and a port from 0 to 65535.
  bool whole() const;

  std::string host;  // In lower case, with no brackets.
  std::string port;  // Empty if there was none.
};

HostAndPort SplitAddress(std::string_view address);

// Whether only this machine can reach it.
bool IsLoopback(std::string_view address);

}  // namespace citygen::server
