// The command line, parsed.

#pragma once

#include <cstdint>
#include <string>
#include <variant>

#include "absl/status/status.h"
#include "citygen/v1/export.pb.h"
#include "citygen/v1/recipe.pb.h"

namespace citygen::cli {

struct ServerArguments {
  std::string address = "127.0.0.1:50051";
  std::string token;
  std::string author;
  bool tls = false;
  std::string ca_file;
  uint64_t timeout_seconds = 600;
};

struct Arguments {
  absl::Status (*command)(const Arguments&) = nullptr;

  std::string input;  // A city file, or a file of edits.
  std::string output;
  int threads = 0;
  bool quiet = false;
  v1::CityRecipe recipe;
  v1::ExportOptions export_options;

  ServerArguments server;
  std::string city_id;
  uint64_t revision = 0;  // To read, or that an edit must be based on.
  std::string request_id;
  bool validate_only = false;
  bool skip = false;
  bool json = false;
  uint64_t count = 0;
  v1::Viewport viewport;  // If it has a window: what to watch or read.
};

// Or the exit code, once help or an error has been printed.
std::variant<Arguments, int> ParseArguments(int argc, const char* const* argv);

}  // namespace citygen::cli
