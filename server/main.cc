#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "absl/cleanup/cleanup.h"
#include "core/base/status_macros.h"
#include "core/import/isolation/reader_process.h"
#include "server/base/acceptor.h"
#include "server/base/ticker.h"
#include "server/credentials.h"
#include "server/listeners.h"
#include "server/options.h"
#include "server/store_commands.h"

namespace citygen::server {
namespace {

constexpr int kDamageExitCode = 3;

// Threads inherit the mask, so this comes before the first of them, which is the log's.
sigset_t BlockSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, number);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

// A file that is wrong leaves what it held in force, and does not keep the other from being read.
void Reload(const Options& options, Service& service, Listeners& listeners, Metrics& metrics) {
  absl::StatusOr<Access> access = LoadAccess(options);
  const absl::Status tokens_read = access.status();
  if (access.ok()) service.SetAccess(*std::move(access));
  const absl::StatusOr<std::optional<Certificate>> certificate = LoadCertificate(options);
  absl::Status certificate_read = certificate.status();
  if (certificate.ok() && *certificate) certificate_read = listeners.SetCertificate(**certificate);

  for (const absl::Status& status : {tokens_read, certificate_read}) {
    if (status.ok()) continue;
    Log(Level::kError, "not reloaded", {{"error", std::string(status.message())}});
  }
  const bool whole = tokens_read.ok() && certificate_read.ok();
  if (whole) Log(Level::kInfo, "reloaded");
  metrics.Add(Counter::kReloads, 1, {whole ? "done" : "failed"});
}

void KeepUp(Upkeep& upkeep) {
  if (const absl::Status status = upkeep.Run(WallMicros()); !status.ok()) {
    Log(Level::kWarning, "the store's upkeep failed", {{"error", std::string(status.message())}});
  }
}

absl::Status Serve(const Options& options, const sigset_t& signals) {
  RaiseDescriptorLimit();
  IsolateReaders({options.settings.limits.reader_bytes, options.settings.limits.reader_seconds});
  ASSIGN_OR_RETURN(Access access, LoadAccess(options));
  ASSIGN_OR_RETURN(const auto certificate, LoadCertificate(options));
  Metrics metrics;
  for (const char* outcome : {"done", "failed"}) metrics.Add(Counter::kReloads, 0, {outcome});
  ASSIGN_OR_RETURN(const auto store, Store::Open(options.store, OpenMode::kServe, &metrics));
  Context context{*store, metrics, options.settings};
  Service service(context, std::move(access));
  if (options.demo) RETURN_IF_ERROR(service.CreateDemo());
  ASSIGN_OR_RETURN(Listeners listeners, Listeners::Start(options, certificate, service, metrics));

  Upkeep upkeep(store->tables(), options.retention);
  const Ticker upkeeper(std::chrono::milliseconds(std::llround(options.upkeep_seconds * 1000)),
                        [&] { KeepUp(upkeep); });
  const absl::Cleanup stop_upkeep = [&] { upkeep.Stop(); };

  Log(Level::kInfo, "serving",
      {{"addresses", listeners.addresses()}, {"store", DescribeStore(options.store)}});
  std::printf("citygen-server ready %s\n", listeners.addresses().c_str());
  std::fflush(stdout);

  constexpr timespec kReadinessCheck = {.tv_sec = 0, .tv_nsec = 250'000'000};
  for (bool ready = true;;) {
    const int received = sigtimedwait(&signals, nullptr, &kReadinessCheck);
    if (received == SIGTERM || received == SIGINT) break;
    if (received == SIGHUP) Reload(options, service, listeners, metrics);
    if (ready != service.ready()) listeners.SetReady(ready = !ready);
    metrics.Set(Gauge::kStorePolling, store->tables().database().polling() ? 1 : 0);
  }
  Log(Level::kInfo, "draining");
  listeners.SetReady(false);
  if (!service.Drain(options.drain_seconds)) {
    // Nobody will hear of its result, and all that was acknowledged is on disk.
    Log(Level::kWarning, "leaving work that did not stop");
    FlushLog();
    std::_Exit(0);
  }
  return absl::OkStatus();
}

absl::Status RunCommand(const Options& options, const sigset_t& signals) {
  switch (options.command) {
    case Options::Command::kBackup:
      return RunCopy(options.store, options.other_store);
    case Options::Command::kRestore:
      return RunCopy(options.other_store, options.store);
    case Options::Command::kVerify:
      return RunVerify(options.store);
    case Options::Command::kServe:
      break;
  }
  return Serve(options, signals);
}

}  // namespace
}  // namespace citygen::server

int main(int argc, char** argv) try {
  citygen::BecomeReaderIfAsked(argc, argv);
  namespace server = citygen::server;
  const auto parsed = server::ParseOptions(argc, argv);
  if (const int* code = std::get_if<int>(&parsed)) return *code;
  const auto& options = std::get<server::Options>(parsed);
  const bool serving = options.command == server::Options::Command::kServe;
  const sigset_t signals = serving ? server::BlockSignals() : sigset_t{};
  server::ConfigureLog(options.log_level, options.log_format);

  // A peer that has gone, or a file at its quota, must be an error and not the end.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  const absl::Status status = server::RunCommand(options, signals);
  if (status.ok()) {
    server::Log(server::Level::kDebug, "done");
  } else if (options.log_format == server::LogFormat::kJson) {
    server::Log(server::Level::kError, "failed", {{"error", std::string(status.message())}});
  } else {
    std::fprintf(stderr, "citygen-server: %s\n", std::string(status.message()).c_str());
  }
  server::FlushLog();
  if (!serving && absl::IsDataLoss(status)) return server::kDamageExitCode;
  return status.ok() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "citygen-server: %s\n", error.what());
  return 1;
}
