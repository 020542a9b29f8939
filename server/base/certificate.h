#pragma once

#include <string>

namespace citygen::server {

// What a server shows to those who connect by TLS. Both are in PEM.
struct Certificate {
  std::string chain;
  std::string private_key;
};

}  // namespace citygen::server
