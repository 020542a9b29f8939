#include "client/cli/connection.h"

#include <grpc/support/log.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>
#include <thread>

#include "absl/strings/ascii.h"
#include "citygen/v1/error.pb.h"
#include "citygen/v1/status.pb.h"
#include "client/cli/input.h"
#include "core/base/append.h"

namespace citygen::cli {
namespace {

constexpr int kTries = 4;
constexpr int kRetryMilliseconds = 250;

bool FitsInHeader(const std::string& text) {
  return std::ranges::all_of(text, absl::ascii_isprint);
}

bool IsLoopback(std::string_view address) {
  return address.starts_with("127.") || address.starts_with("localhost:") ||
         address.starts_with("[::1]");
}

// Behind a load balancer, a server that dies shows as a stream that was cut. One that is stopping
// cancels the calls that reach it too late.
bool IsAway(const grpc::Status& status) {
  const std::string message = status.error_message();
  return status.error_code() == grpc::UNAVAILABLE || status.error_code() == grpc::CANCELLED ||
         message == "Stream removed" || message.starts_with("Received RST_STREAM");
}

// The server's message, unless its details say more to someone at a command line.
std::string MessageOf(const grpc::Status& status) {
  v1::StatusDetails details;
  v1::ErrorDetail detail;
  if (details.ParseFromString(status.error_details()) && !details.details().empty()) {
    details.details(0).UnpackTo(&detail);
  }
  const bool clearer = detail.reason() == v1::ERROR_REASON_IN_USE ||
                       detail.reason() == v1::ERROR_REASON_MISSING_FILE;
  if (!clearer) return status.error_message();
  return Text(detail.has_edit_index() ? Text("edits[", detail.edit_index(), "]: ") : "",
              detail.description());
}

}  // namespace

absl::StatusOr<Connection> Connection::Open(const Arguments& arguments) {
  const ServerArguments& server = arguments.server;
  if (!FitsInHeader(server.token)) {
    return absl::InvalidArgumentError("--token takes printable ASCII only");
  }
  if (server.address.starts_with("http://") || server.address.starts_with("https://")) {
    return absl::InvalidArgumentError("--server takes HOST:PORT, with no http://; see also --tls");
  }
  // Its log repeats, less clearly, what the status says.
  if (std::getenv("GRPC_VERBOSITY") == nullptr) gpr_set_log_function([](gpr_log_func_args*) {});

  std::shared_ptr<grpc::ChannelCredentials> credentials = grpc::InsecureChannelCredentials();
  if (server.tls || !server.ca_file.empty()) {
    grpc::SslCredentialsOptions tls;
    if (!server.ca_file.empty()) {
      ASSIGN_OR_RETURN(const AssetView certificate, ReadFile(server.ca_file));
      if (certificate.bytes.find("-----BEGIN") == std::string_view::npos) {
        return About(server.ca_file, absl::InvalidArgumentError("it is not a PEM certificate"));
      }
      tls.pem_root_certs = certificate.bytes;
    }
    credentials = grpc::SslCredentials(tls);
  }
  grpc::ChannelArguments settings;
  settings.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, kRetryMilliseconds);
  settings.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2000);
  if (IsLoopback(server.address)) settings.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);

  Connection connection;
  connection.server_ = server;
  connection.city_id_ = arguments.city_id;
  connection.stub_ =
      v1::CityService::NewStub(grpc::CreateCustomChannel(server.address, credentials, settings));
  return connection;
}

std::unique_ptr<grpc::ClientContext> Connection::Context(bool with_deadline) const {
  auto context = std::make_unique<grpc::ClientContext>();
  if (!server_.token.empty()) context->AddMetadata("authorization", "Bearer " + server_.token);
  if (const std::string& author = server_.author; !author.empty()) {
    context->AddMetadata(FitsInHeader(author) ? "citygen-author" : "citygen-author-bin", author);
  }
  if (!city_id_.empty() && FitsInHeader(city_id_)) context->AddMetadata("citygen-city", city_id_);
  if (with_deadline && server_.timeout_seconds > 0) {
    context->set_deadline(std::chrono::system_clock::now() +
                          std::chrono::seconds(server_.timeout_seconds));
  }
  return context;
}

absl::Status Connection::Retry(const std::function<grpc::Status()>& call) const {
  grpc::Status status = call();
  for (int tries = 1; tries < kTries && IsAway(status); ++tries) {
    std::this_thread::sleep_for(std::chrono::milliseconds(tries * kRetryMilliseconds));
    status = call();
  }
  return Explain(status);
}

absl::Status Connection::Explain(const grpc::Status& status) const {
  const auto code = IsAway(status) ? absl::StatusCode::kUnavailable
                                   : static_cast<absl::StatusCode>(status.error_code());
  std::string message = MessageOf(status);
  if (code == absl::StatusCode::kUnavailable) {
    message =
        Text("no answer from ", server_.address, "; check --server and --tls (", message, ")");
  } else if (code == absl::StatusCode::kUnauthenticated) {
    message += " (see --token)";
  } else if (code == absl::StatusCode::kDeadlineExceeded) {
    message = Text("no answer from ", server_.address, " within --timeout");
  }
  return {code, message};
}

}  // namespace citygen::cli
