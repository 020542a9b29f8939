#include "server/rpc/grpc_status.h"

#include <string>

#include "absl/strings/strip.h"
#include "citygen/v1/status.pb.h"
#include "core/document/error_detail.h"
#include "server/base/limits.h"
#include "server/base/names.h"

namespace citygen::server {
namespace {

// Clients refuse metadata past 8 KB, and a byte of the message may take three there.
constexpr size_t kMaxStatusBytes = 2000;
// Details hold the message twice more, in base64, so a longer one comes without them.
constexpr size_t kMaxDetailedBytes = 900;
constexpr size_t kMaxDetailNameBytes = 250;

std::string Shortened(const std::string& bytes, size_t most) {
  std::string text = AsUtf8(bytes);
  if (text.size() <= most) return text;
  while (most > 0 && (text[most] & 0xc0) == 0x80) --most;  // Not inside a character.
  return text.substr(0, most) + "...";
}

v1::ErrorDetail DetailForClients(const absl::Status& status) {
  v1::ErrorDetail detail = DetailOf(status);
  if (const std::string limit = LimitOf(status); !limit.empty() && limit != "other") {
    detail.set_reason(v1::ERROR_REASON_LIMIT);
    detail.set_name(limit);
    detail.set_description(std::string(absl::StripPrefix(detail.description(), limit + ": ")));
  }
  detail.set_description(Shortened(detail.description(), kMaxDetailedBytes));
  detail.set_field(Shortened(detail.field(), kMaxDetailNameBytes));
  detail.set_name(Shortened(detail.name(), kMaxDetailNameBytes));
  return detail;
}

}  // namespace

grpc::Status ToGrpc(const absl::Status& status) {
  if (status.ok()) return grpc::Status::OK;
  const auto code = static_cast<grpc::StatusCode>(status.code());
  const std::string message = Shortened(std::string(status.message()), kMaxStatusBytes);
  if (message.size() > kMaxDetailedBytes) return {code, message};
  v1::StatusDetails details;
  details.set_code(code);
  details.set_message(message);
  details.add_details()->PackFrom(DetailForClients(status));
  return {code, message, details.SerializeAsString()};
}

}  // namespace citygen::server
