// Takes the TCP connections of one address, for gRPC and HTTP alike.
//
// Connections never get the last of the process's descriptors, which the store needs: past that
// point they are closed at once, until others have gone. gRPC 1.51's own listener would take them
// all, and then never accept again.

#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"

namespace citygen::server {

class Acceptor {
 public:
  // Is given a socket to own, which does not block or delay what is written.
  using Taker = std::function<void(int socket)>;

  // On every address of the host that this machine has. With port 0 the system picks one.
  static absl::StatusOr<std::unique_ptr<Acceptor>> Listen(const std::string& address);

  // On return the taker is no longer running.
  ~Acceptor();

  // Call it once. `take` runs on threads of the acceptor's own.
  void Start(const Taker& take);

  int port() const { return port_; }

 private:
  void Run(int listener, const Taker& take) const;

  std::vector<int> listeners_;
  std::vector<std::thread> threads_;
  std::atomic<bool> stopping_ = false;
  int port_ = 0;
};

// Takes all the descriptors that the system allows; it usually starts a process with 1,024.
void RaiseDescriptorLimit();

}  // namespace citygen::server
