#include "server/options.h"

#include <CLI/CLI.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/generator/city_build.h"
#include "server/base/address.h"

namespace citygen::server {
namespace {

CLI::Validator Address(bool may_be_off) {
  const auto check = [may_be_off](const std::string& address) -> std::string {
    if ((may_be_off && address == "off") || SplitAddress(address).whole()) return "";
    return "expected HOST:PORT, with a port from 0 to 65535";
  };
  return {check, may_be_off ? "HOST:PORT|off" : "HOST:PORT"};
}

// CLI11's own range lets NaN and, for an unsigned option, "-1" through.
CLI::Validator Between(double least, double most) {
  const auto check = [least, most](const std::string& text) -> std::string {
    double value = 0;
    if (absl::SimpleAtod(text, &value) && value >= least && value <= most) return "";
    return absl::StrCat("expected a number from ", least, " to ", most);
  };
  return {check, ""};
}

void AddFlags(CLI::App& app, Options& options) {
  Settings& settings = options.settings;
  app.option_defaults()->group("Addresses (port 0 picks a free one)");
  app.add_option("--listen", options.listen, "gRPC")->check(Address(false));
  app.add_option("--http", options.http.address, "The editor, gRPC-Web, /healthz and /readyz")
      ->check(Address(true));
  app.add_option("--metrics", options.metrics.address, "Prometheus's /metrics")
      ->check(Address(true));

  app.option_defaults()->group("Cities");
  app.add_option("--store", options.store, "A SQLite file, postgresql://..., or :memory:");
  app.add_flag("--demo", options.demo, "Make the city \"demo\" if there is none");
  app.add_option("--threads", settings.threads, "Threads for one rebuild; 0 is one per core")
      ->check(Between(0, 1024));
  const auto add_size = [&](const char* flag, uint64_t& bytes, const char* meaning) {
    app.add_option(flag, bytes, meaning)
        ->transform(CLI::AsSizeValue(/*kb_is_1000=*/false).description("BYTES, or such as 2GB"));
  };
  add_size("--memory-budget", settings.memory_budget, "For loaded cities and running work");
  add_size("--chunk-cache-budget", settings.chunk_cache_budget,
           "For what viewports have seen, in all cities");

  app.option_defaults()->group("Retention (without these, everything is kept)");
  Retention& retention = options.retention;
  app.add_option("--keep-revisions", retention.revisions, "Of each city, at least")
      ->check(Between(1, 1e15))
      ->default_str("");
  const auto add_days = [&](const char* flag, double& days, const char* meaning) {
    app.add_option(flag, days, meaning)->check(Between(1e-6, 1e4))->default_str("");
  };
  add_days("--keep-days", retention.days, "Of each city's history, at least");
  add_days("--keep-unused-assets-days", retention.unused_asset_days,
           "Until an asset that no kept revision names is removed");

  app.option_defaults()->group("Access");
  app.add_option("--tokens", options.tokens_file, "A file of lines: TOKEN AUTHOR ROLE [CITY...]");
  app.add_option("--tls-cert", options.certificate_file, "A PEM certificate chain, for gRPC");
  app.add_option("--tls-key", options.key_file, "Its PEM private key");
  app.add_flag("--http-tls", options.http_tls, "Use that certificate for --http too");
  app.add_flag("--allow-anonymous", options.allow_anonymous,
               "Serve other machines although there are no tokens");
  app.add_option("--allow-origin", options.allowed_origins, "A site whose pages may call")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->default_str("");
  app.add_option("--allow-host", options.allowed_hosts, "A name by which --http may be reached")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->default_str("");

  app.option_defaults()->group("Times");
  const auto add_time = [&](const char* flag, double& seconds, const char* meaning) {
    app.add_option(flag, seconds, meaning)->check(Between(0.05, 1e7));
  };
  add_time("--idle-seconds", settings.idle_seconds, "Until an unused city leaves memory");
  add_time("--heartbeat-seconds", settings.heartbeat_seconds, "Longest silence on a stream");
  add_time("--stall-seconds", settings.stall_seconds, "Until a peer that does not read is dropped");
  add_time("--presence-seconds", settings.presence_seconds, "Until presence expires");
  add_time("--drain-seconds", options.drain_seconds, "For calls to end after SIGTERM");
  add_time("--upkeep-seconds", options.upkeep_seconds, "Between prunings of the store");

  app.option_defaults()->group("Limits");
  for (const LimitSpec& spec : LimitSpecs()) {
    app.add_option(absl::StrCat("--", spec.flag), settings.limits.*spec.limit,
                   absl::StrCat("Most ", spec.counted))
        ->check(Between(1, 1e15));
  }
}

// CLI11 silently ignores a bad value in an environment variable, so they are passed as flags.
std::vector<std::string> WithEnvironment(const CLI::App& app, std::vector<std::string> arguments) {
  for (const CLI::Option* option : app.get_options()) {
    const std::string flag = option->get_name();
    if (flag == "--help" || flag == "--version") continue;
    const std::string variable =
        "CITYGEN_" + absl::AsciiStrToUpper(absl::StrReplaceAll(flag.substr(2), {{"-", "_"}}));
    const char* value = std::getenv(variable.c_str());
    const bool given = std::ranges::any_of(arguments, [&](const std::string& argument) {
      return argument == flag || argument.starts_with(flag + "=");
    });
    if (value != nullptr && *value != '\0' && !given) {
      arguments.insert(arguments.begin(), absl::StrCat(flag, "=", value));
    }
  }
  return arguments;
}

}  // namespace

std::variant<Options, int> ParseOptions(int argc, const char* const* argv) {
  Options options;
  CLI::App app("Holds procedural cities, applies edits, and streams the meshes that change.",
               "citygen-server");
  app.footer(
      "Each flag has an environment variable: --max-nodes is CITYGEN_MAX_NODES.\n"
      "SIGHUP reads --tokens, --tls-cert and --tls-key again.");
  app.set_version_flag("--version",
                       absl::StrCat("citygen-server ", CITYGEN_VERSION, " (generator ",
                                    kGeneratorVersion, ", store format ", kStoreFormat, ")"));
  app.option_defaults()->always_capture_default();
  AddFlags(app, options);
  std::string level = "info";
  std::string format = "text";
  const std::vector<std::string> levels = {"debug", "info", "warning", "error"};
  app.option_defaults()->group("Log");
  app.add_option("--log-level", level, "At debug, every call is logged")
      ->check(CLI::IsMember(levels));
  app.add_option("--log-format", format, "One line or one object an event")
      ->check(CLI::IsMember({"text", "json"}));

  app.option_defaults()->group("Options");
  app.fallthrough();
  app.require_subcommand(0, 1);
  CLI::App* backup = app.add_subcommand("backup", "Copy --store, which may be in use, to a file");
  backup->add_option("FILE", options.other_store, "A new SQLite file")->required();
  CLI::App* restore = app.add_subcommand("restore", "Fill an empty --store from another store");
  restore->add_option("SOURCE", options.other_store, "A backup, or any other store")->required();
  CLI::App* verify =
      app.add_subcommand("verify", "Look for damage in --store, which may be in use");

  try {
    std::vector<std::string> arguments = WithEnvironment(app, {argv + 1, argv + argc});
    std::ranges::reverse(arguments);
    app.parse(arguments);
    if (options.certificate_file.empty() != options.key_file.empty()) {
      throw CLI::ValidationError("--tls-cert and --tls-key go together");
    }
    if (options.http_tls && options.certificate_file.empty()) {
      throw CLI::ValidationError("--http-tls needs --tls-cert and --tls-key");
    }
    if (options.store.empty() || ((*backup || *restore) && options.other_store.empty())) {
      throw CLI::ValidationError("the name of a store cannot be empty");
    }
    // An unset shell variable must not open the server to everyone.
    if (app.count("--tokens") > 0 && options.tokens_file.empty()) {
      throw CLI::ValidationError("--tokens needs the name of a file");
    }
  } catch (const CLI::ParseError& error) {
    return app.exit(error);
  }
  if (*backup) options.command = Options::Command::kBackup;
  if (*restore) options.command = Options::Command::kRestore;
  if (*verify) options.command = Options::Command::kVerify;
  options.http.chosen = app.count("--http") > 0;
  options.metrics.chosen = app.count("--metrics") > 0;
  for (Options::Listener* listener : {&options.http, &options.metrics}) {
    if (listener->address == "off") listener->address.clear();
  }
  options.log_level = static_cast<Level>(std::ranges::find(levels, level) - levels.begin());
  options.log_format = format == "json" ? LogFormat::kJson : LogFormat::kText;
  return options;
}

}  // namespace citygen::server
