#include "server/base/address.h"

#include <arpa/inet.h>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"

namespace citygen::server {

bool HostAndPort::whole() const {
  uint32_t number = 0;
  return !host.empty() && absl::SimpleAtoi(port, &number) && number <= UINT16_MAX;
}

HostAndPort SplitAddress(std::string_view address) {
  HostAndPort split = {absl::AsciiStrToLower(std::string(address)), ""};
  if (const size_t colon = address.find_last_of(":]");
      colon != std::string_view::npos && address[colon] == ':') {
    split.port = address.substr(colon + 1);
    split.host.resize(colon);
  }
  if (split.host.starts_with('[') && split.host.ends_with(']')) {
    split.host = split.host.substr(1, split.host.size() - 2);
  }
  return split;
}

bool IsLoopback(std::string_view address) {
  const std::string host = SplitAddress(address).host;
  if (in_addr v4{}; inet_pton(AF_INET, host.c_str(), &v4) == 1) {
    return ntohl(v4.s_addr) >> 24 == 127;
  }
  in6_addr v6{};
  return host == "localhost" ||
         (inet_pton(AF_INET6, host.c_str(), &v6) == 1 && IN6_IS_ADDR_LOOPBACK(&v6));
}

}  // namespace citygen::server
