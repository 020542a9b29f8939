#include "server/history/journal.h"

#include "absl/strings/str_cat.h"
#include "core/base/assert.h"
#include "core/base/status_macros.h"
#include "core/document/change.h"
#include "record.pb.h"
#include "server/resources/estimates.h"

namespace citygen::server {
namespace {

// What was accepted once must load. Only the store's being away is not damage.
absl::Status Unreadable(uint64_t revision, const absl::Status& cause) {
  if (absl::IsUnavailable(cause)) return cause;
  return absl::DataLossError(
      absl::StrCat("revision ", revision, " cannot be read from the store: ", cause.message()));
}

absl::Status AddTo(ChangeSum& sum, const v1::Revision& next) {
  if (!sum.IsContinuedBy(next.change())) {
    return Unreadable(next.revision(),
                      absl::DataLossError("the change was not made on the revision before"));
  }
  sum.Add(next.change());
  return absl::OkStatus();
}

absl::StatusOr<Version> Replayed(const CityModel& model, const v1::CityChange& change,
                                 uint64_t revision, const AssetSource& assets) {
  absl::StatusOr<CityModel> next = model.Replay(change, assets);
  if (!next.ok()) return Unreadable(revision, next.status());
  return Version{revision, *std::move(next)};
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
      for (size_t i = 0; i < rows.size() && rows[i].revision == first; ++i) ++first;
      return Unreadable(first, absl::DataLossError("the journal has a gap"));
    }
    for (const JournalRow& row : rows) {
      ASSIGN_OR_RETURN(const journal::Record record, ParseRecord(row));
      RETURN_IF_ERROR(visit(record.revision()));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<StoredRevision> ReadStored(Store& store, CityKey city, uint64_t revision, Job& job) {
  ASSIGN_OR_RETURN(const Snapshot snapshot, store.ReadSnapshot(city, revision));
  RETURN_IF_ERROR(job.Reserve(ParsingBytes(snapshot.record.size())));
  StoredRevision stored = {revision, snapshot.revision};
  if (!stored.document.ParseFromString(snapshot.record)) {
    return Unreadable(snapshot.revision, absl::DataLossError("its snapshot is damaged"));
  }
  ChangeSum sum;
  RETURN_IF_ERROR(
      ReadRevisions(store, city, snapshot.revision + 1, revision, [&](const v1::Revision& next) {
        if (!stored.document.has_infinite_layout()) return AddTo(sum, next);
        stored.changes.push_back(next.change());
        return absl::OkStatus();
      }));
  const absl::Status status = ApplyChange(sum.Total(), stored.document);
  if (!status.ok()) return Unreadable(revision, status);
  return stored;
}

absl::StatusOr<Version> LoadVersion(const StoredRevision& stored, const Assets& assets, Job& job) {
  RETURN_IF_ERROR(
      job.Reserve(LoadingBytes(stored.document) + assets.ReadingBytes(stored.document)));
  const uint64_t revision = stored.revision - stored.changes.size();
  absl::StatusOr<CityModel> model = CityModel::Load(stored.document, assets, CityLimits::None());
  if (!model.ok()) return Unreadable(revision, model.status());
  Version version = {revision, *std::move(model)};
  for (const v1::CityChange& change : stored.changes) {
    RETURN_IF_ERROR(job.status());
    ASSIGN_OR_RETURN(version, Replayed(version.model, change, version.revision + 1, assets));
  }
  return version;
}

absl::StatusOr<Version> Advance(Version version, std::span<const v1::Revision> revisions,
                                const AssetSource& assets) {
  CITYGEN_ASSERT(!revisions.empty() && revisions.front().revision() == version.revision + 1);
  if (revisions.size() == 1 || version.model.endless()) {
    for (const v1::Revision& next : revisions) {
      ASSIGN_OR_RETURN(version, Replayed(version.model, next.change(), next.revision(), assets));
    }
    return version;
  }
  ChangeSum sum;
  for (const v1::Revision& next : revisions) RETURN_IF_ERROR(AddTo(sum, next));
  return Replayed(version.model, sum.Total(), revisions.back().revision(), assets);
}

}  // namespace citygen::server
