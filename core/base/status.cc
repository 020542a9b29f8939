#include "core/base/status.h"

#include "absl/strings/cord.h"
#include "absl/strings/str_cat.h"

namespace citygen {
namespace {

absl::Status WithPayloadsOf(const absl::Status& from, absl::Status to) {
  from.ForEachPayload(
      [&](absl::string_view type, const absl::Cord& payload) { to.SetPayload(type, payload); });
  return to;
}

}  // namespace

absl::Status Prefixed(const std::string& prefix, const absl::Status& error) {
  return WithPayloadsOf(error, {error.code(), absl::StrCat(prefix, error.message())});
}

absl::Status WithCode(absl::StatusCode code, const absl::Status& error) {
  return WithPayloadsOf(error, {code, error.message()});
}

}  // namespace citygen
