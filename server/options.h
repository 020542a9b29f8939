// The command line of citygen-server.

#pragma once

#include <string>
#include <variant>
#include <vector>

#include "server/base/log.h"
#include "server/resources/context.h"
#include "server/store/upkeep.h"

namespace citygen::server {

struct Options {
  struct Listener {
    std::string address;  // Empty if switched off.
    bool chosen = false;  // Whether the user asked for it, or it is only the default.
  };

  enum class Command { kServe, kBackup, kRestore, kVerify };

  Command command = Command::kServe;
  std::string other_store;  // What a backup fills, or a restore reads.

  std::string listen = "127.0.0.1:50051";
  Listener http{"127.0.0.1:8080"};
  Listener metrics{"127.0.0.1:9464"};
  std::string store = "citygen.db";
  Retention retention;
  double upkeep_seconds = 600;
  std::string tokens_file;
  std::string certificate_file;
  std::string key_file;
  bool http_tls = false;
  bool allow_anonymous = false;
  std::vector<std::string> allowed_origins;
  std::vector<std::string> allowed_hosts;
  bool demo = false;
  double drain_seconds = 20;
  Level log_level = Level::kInfo;
  LogFormat log_format = LogFormat::kText;
  Settings settings;
};

// Reads flags, and for each that is absent its environment variable. If there is nothing more to
// do, as after --help or an error, the result is the exit code.
std::variant<Options, int> ParseOptions(int argc, const char* const* argv);

}  // namespace citygen::server
