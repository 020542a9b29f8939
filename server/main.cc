#include <csignal>
#include <cstdio>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/acceptor.h"
#include "server/credentials.h"
#include "server/options.h"
#include "server/rpc/service.h"
#include "server/rpc/transport.h"
#include "server/web/web_server.h"

namespace citygen::server {
namespace {

absl::Status Copy(const Options& options) {
  ASSIGN_OR_RETURN(const auto source, Store::Open(options.copy_from, OpenMode::kInspect));
  ASSIGN_OR_RETURN(const auto target, Store::Open(options.copy_to));
  RETURN_IF_ERROR(source->CopyTo(*target));
  ASSIGN_OR_RETURN(const uint64_t cities, target->CountCities());
  std::printf("Copied %s to %s. Cities: %s\n", DescribeStore(options.copy_from).c_str(),
              DescribeStore(options.copy_to).c_str(), std::to_string(cities).c_str());
  return absl::OkStatus();
}

std::string WithPort(const std::string& address, int port) {
  return absl::StrCat(address.substr(0, address.rfind(':') + 1), port);
}

// A default port that is taken, most likely by another server, is no reason not to start.
absl::Status Tolerate(const Options::Listener& listener, const absl::Status& failure) {
  if (listener.chosen || !absl::IsUnavailable(failure)) return failure;
  Log(Level::kWarning, "going on without a listener", {{"error", std::string(failure.message())}});
  return absl::OkStatus();
}

WebServerOptions WebOptions(const Options& options, const Service& service) {
  WebServerOptions web;
  web.address = options.http.address;
  web.root = FindWebRoot();
  web.allowed_origins = options.allowed_origins;
  web.allowed_hosts = options.allowed_hosts;
  web.max_message_bytes = kMaxMessageBytes;
  web.max_connections += options.settings.limits.watchers;
  web.stall_timeout = std::chrono::ceil<std::chrono::milliseconds>(
      std::chrono::duration<double>(options.settings.stall_seconds));
  web.routes["/healthz"] = [] { return PlainResponse{.body = "alive\n"}; };
  web.routes["/readyz"] = [&service] {
    return service.ready() ? PlainResponse{.body = "ready\n"}
                           : PlainResponse{.status = 503, .body = "not ready\n"};
  };
  return web;
}

// Threads inherit the mask, so this comes before the first of them, which is the log's.
sigset_t BlockStopSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

absl::Status Serve(const Options& options, const sigset_t& stop_signals) {
  RaiseDescriptorLimit();
  ASSIGN_OR_RETURN(Access access, LoadAccess(options));
  ASSIGN_OR_RETURN(const TransportOptions listening, LoadTransportOptions(options));
  ASSIGN_OR_RETURN(const auto store, Store::Open(options.store));
  Metrics metrics;
  Context context{*store, metrics, options.settings};
  Service service(context, std::move(access));
  if (options.demo) RETURN_IF_ERROR(service.CreateDemo());

  ASSIGN_OR_RETURN(
      const auto transport,
      Transport::Start(listening, metrics, [&](const auto& call) { service.Handle(call); }));
  std::string bound = "grpc=" + WithPort(options.listen, transport->port());
  std::unique_ptr<WebServer> web;
  if (!options.http.address.empty()) {
    auto started = WebServer::Start(WebOptions(options, service), transport->InProcessChannel());
    if (started.ok()) {
      web = *std::move(started);
      bound += " http=" + WithPort(options.http.address, web->port());
    } else {
      RETURN_IF_ERROR(Tolerate(options.http, started.status()));
    }
  }
  if (!options.metrics.address.empty()) {
    if (const absl::StatusOr<int> port = metrics.Expose(options.metrics.address); port.ok()) {
      bound += " metrics=" + WithPort(options.metrics.address, *port);
    } else {
      RETURN_IF_ERROR(Tolerate(options.metrics, port.status()));
    }
  }
  Log(Level::kInfo, "serving", {{"addresses", bound}, {"store", DescribeStore(options.store)}});
  std::printf("citygen-server ready %s\n", bound.c_str());
  std::fflush(stdout);

  constexpr timespec kReadinessCheck = {.tv_sec = 0, .tv_nsec = 250'000'000};
  for (bool ready = true; sigtimedwait(&stop_signals, nullptr, &kReadinessCheck) < 0;) {
    if (ready != service.ready()) transport->SetReady(ready = !ready);
  }
  Log(Level::kInfo, "draining");
  transport->SetReady(false);
  service.Drain(options.drain_seconds);
  return absl::OkStatus();
}

}  // namespace
}  // namespace citygen::server

int main(int argc, char** argv) try {
  namespace server = citygen::server;
  const auto parsed = server::ParseOptions(argc, argv);
  if (const int* code = std::get_if<int>(&parsed)) return *code;
  const auto& options = std::get<server::Options>(parsed);
  const bool serving = options.copy_to.empty();
  const sigset_t stop_signals = serving ? server::BlockStopSignals() : sigset_t{};
  server::ConfigureLog(options.log_level, options.log_format);

  // A peer that has gone, or a file at its quota, must be an error and not the end.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  const absl::Status status =
      serving ? server::Serve(options, stop_signals) : server::Copy(options);
  if (status.ok()) {
    server::Log(server::Level::kDebug, "done");
  } else if (options.log_format == server::LogFormat::kJson) {
    server::Log(server::Level::kError, "failed", {{"error", std::string(status.message())}});
  } else {
    std::fprintf(stderr, "citygen-server: %s\n", std::string(status.message()).c_str());
  }
  server::FlushLog();
  return status.ok() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "citygen-server: %s\n", error.what());
  return 1;
}
