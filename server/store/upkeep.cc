#include "server/store/upkeep.h"

#include <utility>

#include "core/base/status_macros.h"
#include "server/base/log.h"
#include "server/store/asset_store.h"
#include "server/store/asset_uses.h"
#include "server/store/pruning.h"
#include "server/store/sealing.h"

namespace citygen::server {
namespace {

int64_t DaysBefore(int64_t micros, double days) {
  return micros - static_cast<int64_t>(days * 24 * 3600 * 1e6);
}

}  // namespace

absl::Status Upkeep::Run(int64_t now_micros) {
  RETURN_IF_ERROR(tables_.Upgrade());
  // Each step may make the room that another lacks, so a failure stops none.
  absl::Status status = FinishRemovals();
  const absl::StatusOr<uint64_t> sealed = Seal(tables_, stop_);
  status.Update(sealed.status());
  if (sealed.value_or(0) > 0 && tables_.database().shared()) {
    // It would take pruned history for damage, and notes no uses.
    Log(Level::kInfo, "a server of an older format has been writing, so nothing is pruned yet");
    return status;
  }
  if (retention_.revisions > 0 || retention_.days > 0) status.Update(PruneCities(now_micros));
  if (retention_.unused_asset_days > 0) {
    status.Update(RemoveUnusedAssets(tables_, now_micros,
                                     DaysBefore(now_micros, retention_.unused_asset_days), stop_));
  }
  return status;
}

absl::Status Upkeep::FinishRemovals() {
  const AssetStore assets(tables_);
  ASSIGN_OR_RETURN(auto found, assets.Strays());
  const std::set<std::string> before = std::exchange(strays_, std::move(found));
  absl::Status status;
  // Those seen for the first time may be of an upload under way.
  for (const std::string& sha256 : before) {
    if (strays_.contains(sha256) && !stop_) status.Update(assets.RemoveStrayParts(sha256));
  }
  ASSIGN_OR_RETURN(const auto cities, tables_.Run("SELECT city FROM citygen_discards", {}));
  for (const SqlRow& row : cities) {
    if (!stop_) status.Update(Discard(tables_, CityKey{ToNumber(row[0])}));
  }
  return status;
}

absl::Status Upkeep::PruneCities(int64_t now_micros) {
  const uint64_t kept = std::max<uint64_t>(retention_.revisions, 1);
  const int64_t made_by = retention_.days > 0 ? DaysBefore(now_micros, retention_.days) : INT64_MAX;
  return RecordReader(tables_, /*upgraded=*/true).EachCity([&](const Checked<CityRecord>& city) {
    if (stop_ || city.damaged() || city.row.revision - city.row.first_revision < kept) {
      return absl::OkStatus();
    }
    const absl::Status status = Prune(tables_, city.row, city.row.revision - kept + 1, made_by);
    // One city's damage leaves the others to be pruned.
    return absl::IsDataLoss(status) ? absl::OkStatus() : status;
  });
}

}  // namespace citygen::server
