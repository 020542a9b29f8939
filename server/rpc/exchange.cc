#include "server/rpc/exchange.h"

#include <future>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "server/base/slices.h"

namespace citygen::server {

absl::Status Exchange::Reply(const google::protobuf::Message& response) const {
  call->Reply(Wire(response.SerializeAsString()));
  return absl::OkStatus();
}

absl::Status Exchange::Send(const google::protobuf::Message& response) const {
  RETURN_IF_ERROR(job.status());
  const auto taken = std::make_shared<std::promise<bool>>();
  std::future<bool> outcome = taken->get_future();
  if (call->Write(Wire(response.SerializeAsString()), [taken](bool ok) { taken->set_value(ok); })) {
    const std::chrono::duration<double> patience(context.settings.stall_seconds);
    job.Idle([&] {
      if (outcome.wait_for(patience) == std::future_status::timeout) call->Abort();
    });
    if (outcome.get()) return absl::OkStatus();
  }
  return absl::CancelledError("the caller has gone");
}

absl::StatusOr<SliceToken> SliceToken::Parse(const std::string& token, CityKey city) {
  SliceToken parsed{city};
  if (token.empty()) return parsed;
  const std::vector<std::string> words = absl::StrSplit(token, '.');
  if (words.size() == 3 && words[0] == absl::StrCat(static_cast<int64_t>(city)) &&
      absl::SimpleAtoi(words[1], &parsed.revision) && absl::SimpleAtoi(words[2], &parsed.item)) {
    return parsed;
  }
  return absl::InvalidArgumentError("page_token is not one that this city gave");
}

std::string SliceToken::Fill(const google::protobuf::Message& whole,
                             google::protobuf::Message& slice) const {
  const size_t next = FillSlice(whole, item, slice);
  return next == 0 ? "" : absl::StrCat(static_cast<int64_t>(city), ".", revision, ".", next);
}

}  // namespace citygen::server
