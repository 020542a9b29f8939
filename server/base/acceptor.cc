#include "server/base/acceptor.h"

#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <set>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "server/base/address.h"
#include "server/base/clock.h"
#include "server/base/log.h"

namespace citygen::server {
namespace {

constexpr rlim_t kReservedDescriptors = 512;
constexpr std::chrono::milliseconds kPauseAfterError(50);
constexpr std::chrono::minutes kWarningInterval(1);

rlimit DescriptorLimit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  return limit;
}

// A new descriptor has the lowest number that is free.
bool IsReserved(int descriptor) {
  const rlim_t most = DescriptorLimit().rlim_cur;
  return static_cast<rlim_t>(descriptor) >= most - std::min(kReservedDescriptors, most / 2);
}

void SetOption(int socket, int level, int name, int value) {
  setsockopt(socket, level, name, &value, sizeof value);
}

in_port_t& PortOf(sockaddr& address) {
  return address.sa_family == AF_INET6 ? reinterpret_cast<sockaddr_in6&>(address).sin6_port
                                       : reinterpret_cast<sockaddr_in&>(address).sin_port;
}

// Returns the socket, and leaves the port that it got in `entry`; or returns minus the error.
int ListenOn(addrinfo& entry) {
  const int listener = socket(entry.ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (listener < 0) return -errno;
  SetOption(listener, SOL_SOCKET, SO_REUSEADDR, 1);
  if (entry.ai_family == AF_INET6) SetOption(listener, IPPROTO_IPV6, IPV6_V6ONLY, 0);
  if (bind(listener, entry.ai_addr, entry.ai_addrlen) == 0 && listen(listener, SOMAXCONN) == 0 &&
      getsockname(listener, entry.ai_addr, &entry.ai_addrlen) == 0) {
    return listener;
  }
  const int error = errno;
  close(listener);
  return -error;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Acceptor>> Acceptor::Listen(const std::string& address) {
  const HostAndPort split = SplitAddress(address);
  if (!split.whole()) {
    return absl::InvalidArgumentError("\"" + address + "\" is not of the form HOST:PORT");
  }
  const auto failure = [&](const std::string& reason) {
    return absl::UnavailableError(absl::StrCat("cannot listen on ", address, ": ", reason));
  };
  const addrinfo hints = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* first = nullptr;
  if (const int error = getaddrinfo(split.host.c_str(), split.port.c_str(), &hints, &first)) {
    return failure(gai_strerror(error));
  }
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> found(first, freeaddrinfo);

  auto acceptor = std::make_unique<Acceptor>();
  std::set<std::string> tried;
  int error = 0;
  for (addrinfo* entry = first; entry != nullptr; entry = entry->ai_next) {
    if (!tried.emplace(reinterpret_cast<const char*>(entry->ai_addr), entry->ai_addrlen).second) {
      continue;
    }
    if (acceptor->port_ != 0) PortOf(*entry->ai_addr) = htons(acceptor->port_);
    if (const int listener = ListenOn(*entry); listener >= 0) {
      acceptor->listeners_.push_back(listener);
      acceptor->port_ = ntohs(PortOf(*entry->ai_addr));
    } else if (error = -listener; error != EADDRNOTAVAIL && error != EAFNOSUPPORT) {
      return failure(std::generic_category().message(error));
    }
  }
  if (acceptor->listeners_.empty()) return failure(std::generic_category().message(error));
  return acceptor;
}

Acceptor::~Acceptor() {
  stopping_ = true;
  // This ends a poll that is waiting.
  for (const int listener : listeners_) shutdown(listener, SHUT_RDWR);
  for (std::thread& thread : threads_) thread.join();
  for (const int listener : listeners_) close(listener);
}

void Acceptor::Start(const Taker& take) {
  for (const int listener : listeners_) {
    threads_.emplace_back([this, listener, take] { Run(listener, take); });
  }
}

void Acceptor::Run(int listener, const Taker& take) const {
  for (Clock::time_point quiet_until; !stopping_;) {
    // An accept that waited would hold the number that was lowest when it began.
    pollfd arrival = {listener, POLLIN, 0};
    poll(&arrival, 1, -1);
    const int socket = accept4(listener, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket < 0) {
      // Out of descriptors or memory, most likely; trying again at once would spin.
      if (!stopping_) std::this_thread::sleep_for(kPauseAfterError);
    } else if (!IsReserved(socket)) {
      SetOption(socket, IPPROTO_TCP, TCP_NODELAY, 1);
      take(socket);
    } else {
      close(socket);
      if (Clock::now() < quiet_until) continue;
      quiet_until = Clock::now() + kWarningInterval;
      Log(Level::kWarning, "refusing connections: raise the limit on open files",
          {{"limit", absl::StrCat(DescriptorLimit().rlim_cur)}});
    }
  }
}

void RaiseDescriptorLimit() {
  rlimit limit = DescriptorLimit();
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace citygen::server
