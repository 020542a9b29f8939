#include "server/watch/presence_table.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "citygen/v1/watch.pb.h"
#include "core/base/status_macros.h"
#include "server/base/names.h"
#include "server/base/slices.h"

namespace citygen::server {
namespace {

constexpr int kMaxSelected = 256;

absl::Status Check(const v1::Presence& presence) {
  const v1::Point3& cursor = presence.cursor();
  if (!std::isfinite(cursor.x()) || !std::isfinite(cursor.y()) || !std::isfinite(cursor.z())) {
    return absl::InvalidArgumentError("presence.cursor must be finite");
  }
  const int selected =
      presence.node_ids_size() + presence.road_ids_size() + presence.cell_ids_size();
  if (selected > kMaxSelected) {
    return absl::InvalidArgumentError(
        absl::StrCat("presence selects ", selected, " ids; 0 to ", kMaxSelected, " are allowed"));
  }
  return CheckLength("presence.client_id", presence.client_id(), 64);
}

}  // namespace

absl::Status PresenceTable::Update(const v1::Presence& presence, bool leave,
                                   Clock::time_point now) {
  RETURN_IF_ERROR(Check(presence));
  v1::WatchCityResponse message;
  *message.mutable_presence()->add_entries() = presence;
  message.DiscardUnknownFields();
  std::string fragment = message.SerializeAsString();
  const std::pair key(presence.author(), presence.client_id());

  const std::lock_guard lock(mutex_);
  if (leave) {
    changed_ |= entries_.erase(key) > 0;
    return absl::OkStatus();
  }
  if (!entries_.contains(key)) {
    RETURN_IF_ERROR(CheckLimit(settings_.limits, &Limits::presence, entries_.size() + 1));
  }
  Entry& entry = entries_[key];
  changed_ |= entry.fragment != fragment;
  entry = {std::move(fragment), now};
  return absl::OkStatus();
}

std::shared_ptr<const Wire> PresenceTable::Tick(Clock::time_point now) {
  const std::lock_guard lock(mutex_);
  const std::chrono::duration<double> life(settings_.presence_seconds);
  changed_ |= std::erase_if(entries_,
                            [&](const auto& item) { return now - item.second.updated > life; }) > 0;
  if (!std::exchange(changed_, false)) return nullptr;

  v1::WatchCityResponse nobody;
  nobody.mutable_presence();
  std::string message = nobody.SerializeAsString();
  for (const auto& [key, entry] : entries_) {
    if (message.size() < kSliceBytes) message += entry.fragment;
  }
  return std::make_shared<const Wire>(std::move(message));
}

bool PresenceTable::empty() const {
  const std::lock_guard lock(mutex_);
  return entries_.empty();
}

}  // namespace citygen::server
