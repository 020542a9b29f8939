#include "server/session/viewport_relay.h"

#include "citygen/v1/city_service.pb.h"
#include "core/base/status_macros.h"
#include "server/base/names.h"

namespace citygen::server {
namespace {

constexpr std::chrono::seconds kRelayTime(3);

absl::Status NoSuchStream() {
  return absl::NotFoundError("watch_id is not that of an open stream of this author and city");
}

}  // namespace

template <typename Predicate>
void ViewportRelay::Answer(const absl::Status& status, Predicate chosen) {
  std::vector<Done> answered;
  {
    const std::lock_guard lock(mutex_);
    std::erase_if(waiting_, [&](const auto& item) {
      if (!chosen(item.first, item.second)) return false;
      answered.push_back(item.second.done);
      return true;
    });
  }
  for (const Done& done : answered) done(status);
}

absl::Status ViewportRelay::Deliver(CityKey city, WatchHub& hub, const std::string& author,
                                    const v1::UpdateViewportRequest& request, Done done) {
  RETURN_IF_ERROR(CheckLength("watch_id", request.watch_id()));
  if (request.viewport_number() == 0) {
    return absl::InvalidArgumentError("viewport_number must be 1 or more");
  }
  ASSIGN_OR_RETURN(const Viewport viewport, Viewport::From(request.viewport()));
  const CityPages& pages = hub.pages();
  RETURN_IF_ERROR(pages.PagesIn(*pages.newest()->pages, viewport, /*debug_layers=*/false).status());
  if (hub.Look(author, request.watch_id(), viewport, request.viewport_number())) {
    done(absl::OkStatus());
    return absl::OkStatus();
  }
  if (!context_.store.shared()) return NoSuchStream();

  // No author has a line end in its name.
  const std::string text = author + "\n" + request.SerializeAsString();
  {
    const std::lock_guard lock(mutex_);
    waiting_.emplace(text, Waiting{Clock::now() + kRelayTime, std::move(done)});
  }
  if (const absl::Status status = context_.store.Broadcast(city, kAsked + text); !status.ok()) {
    Answer(status, [&](const std::string& asked, const Waiting&) { return asked == text; });
  }
  return absl::OkStatus();
}

void ViewportRelay::Hear(WatchHub& hub, const Notice& notice) {
  const std::string text = notice.message.substr(1);
  if (notice.message[0] == kTaken) {
    return Answer(absl::OkStatus(),
                  [&](const std::string& asked, const Waiting&) { return asked == text; });
  }
  const size_t end = text.find('\n');
  v1::UpdateViewportRequest request;
  if (!request.ParseFromString(text.substr(end + 1))) return;
  const absl::StatusOr<Viewport> viewport = Viewport::From(request.viewport());
  if (viewport.ok() &&
      hub.Look(text.substr(0, end), request.watch_id(), *viewport, request.viewport_number())) {
    hub.jobs().Post(Lane::kQuickCalls, [&store = context_.store, city = notice.city, text](Job&) {
      return store.Broadcast(city, kTaken + text);
    });
  }
}

void ViewportRelay::Tick(Clock::time_point now) {
  Answer(NoSuchStream(),
         [now](const std::string&, const Waiting& waiting) { return waiting.deadline < now; });
}

}  // namespace citygen::server
