#include "server/history/journal.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "record.pb.h"

namespace citygen::server {
namespace {

// What was accepted once must load. Only the store's being away is not damage.
absl::Status Unreadable(uint64_t revision, const absl::Status& cause) {
  if (absl::IsUnavailable(cause)) return cause;
  return absl::DataLossError(
      absl::StrCat("revision ", revision, " cannot be read from the store: ", cause.message()));
}

}  // namespace

absl::StatusOr<journal::Record> ParseRecord(const JournalRow& row) {
  journal::Record record;
  if (record.ParseFromString(row.record) && record.revision().revision() == row.revision) {
    return record;
  }
  return Unreadable(row.revision, absl::DataLossError("its record is damaged"));
}

absl::Status ReadRevisions(Store& store, CityKey city, uint64_t first, uint64_t last,
                           const std::function<absl::Status(const v1::Revision&)>& visit) {
  for (; first <= last; first += kRowsAtOnce) {
    const uint64_t end = std::min(last, first + kRowsAtOnce - 1);
    ASSIGN_OR_RETURN(const auto rows, store.ReadJournal(city, first, end));
    if (rows.size() != end - first + 1) {
      // Without a snapshot, the city was deleted meanwhile.
      RETURN_IF_ERROR(store.ReadSnapshot(city, first).status());
      return Unreadable(end, absl::DataLossError("the journal has a gap"));
    }
    for (const JournalRow& row : rows) {
      ASSIGN_OR_RETURN(const journal::Record record, ParseRecord(row));
      RETURN_IF_ERROR(visit(record.revision()));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Version> LoadSnapshot(Context& context, CityKey city, uint64_t revision) {
  ASSIGN_OR_RETURN(const Snapshot snapshot, context.store.ReadSnapshot(city, revision));
  v1::City document;
  if (!document.ParseFromString(snapshot.record)) {
    return Unreadable(snapshot.revision, absl::DataLossError("its snapshot is damaged"));
  }
  absl::StatusOr<CityModel> model = CityModel::Load(document, context.assets, CityLimits::None());
  if (!model.ok()) return Unreadable(snapshot.revision, model.status());
  return Version{snapshot.revision, *std::move(model)};
}

absl::Status Advance(Version& version, const v1::Revision& next, const AssetSource& assets) {
  absl::StatusOr<CityModel> model = version.model.Replay(next.change(), assets);
  if (!model.ok()) return Unreadable(next.revision(), model.status());
  version = {next.revision(), *std::move(model)};
  return absl::OkStatus();
}

}  // namespace citygen::server
