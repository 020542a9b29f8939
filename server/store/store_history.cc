// How a Store reads snapshots and the journal.

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/store.h"

namespace citygen::server {
namespace {

absl::StatusOr<std::optional<JournalRow>> FirstRow(absl::StatusOr<std::vector<JournalRow>> rows) {
  if (!rows.ok()) return rows.status();
  if (rows->empty()) return std::nullopt;
  return std::move(rows->front());
}

std::string CannotRead(uint64_t revision, const char* cause) {
  return absl::StrCat("revision ", revision, " cannot be read from the store: ", cause);
}

}  // namespace

absl::Status Store::CheckKept(CityKey city, uint64_t revision) {
  ASSIGN_OR_RETURN(const auto found, reader().City(city));
  if (!found) return absl::NotFoundError("the city was deleted");
  if (found->damaged()) return tables_->ReportDamage("the city's record is damaged");
  const CityRecord& record = found->row;
  if (record.first_revision == 1 || revision >= record.first_revision) return absl::OkStatus();
  return absl::OutOfRangeError(absl::StrCat("revision ", revision,
                                            " is no longer kept; the city has ",
                                            record.first_revision, " to ", record.revision));
}

absl::StatusOr<Snapshot> Store::ReadSnapshot(CityKey city, uint64_t revision) {
  for (uint64_t last = revision; last > 0;) {
    ASSIGN_OR_RETURN(auto found,
                     reader().Snapshots(city, "AND revision <= $2 ORDER BY revision DESC LIMIT 1",
                                        {Number(last)}));
    if (found.empty()) break;
    Snapshot& snapshot = found[0].row;
    if (!found[0].damaged()) return std::move(snapshot);
    tables_
        ->ReportDamage(absl::StrCat("the snapshot of revision ", snapshot.revision, " is damaged"))
        .IgnoreError();
    last = std::clamp<uint64_t>(snapshot.revision, 1, last) - 1;
  }
  RETURN_IF_ERROR(CheckKept(city, revision));
  return absl::DataLossError(CannotRead(revision, "its snapshot is damaged"));
}

absl::StatusOr<std::vector<JournalRow>> Store::SelectJournal(CityKey city,
                                                             const std::string& clauses,
                                                             SqlRow parameters) {
  ASSIGN_OR_RETURN(auto found, reader().Journal(city, clauses, std::move(parameters)));
  std::vector<JournalRow> journal;
  journal.reserve(found.size());
  for (Checked<JournalRow>& each : found) {
    if (each.damaged()) {
      return tables_->ReportDamage(CannotRead(each.row.revision, "its record is damaged"));
    }
    journal.push_back(std::move(each.row));
  }
  return journal;
}

absl::StatusOr<std::vector<JournalRow>> Store::ReadJournal(CityKey city, uint64_t first,
                                                           uint64_t last,
                                                           const std::string& author) {
  SqlRow parameters = {Number(first), Number(last)};
  if (!author.empty()) parameters.emplace_back(Blob{author});
  const std::string clauses =
      absl::StrCat("AND revision >= $2 AND revision <= $3",
                   author.empty() ? "" : " AND author = $4", " ORDER BY revision");
  ASSIGN_OR_RETURN(auto rows, SelectJournal(city, clauses, std::move(parameters)));
  if (first > last || rows.size() == last - first + 1) return rows;
  // Asked afterwards, since a city is marked as pruned before its rows go. A row leads on from the
  // revision before it.
  absl::Status kept = CheckKept(city, first - 1);
  if (!kept.ok() && !absl::IsNotFound(kept)) return kept;
  return rows;
}

absl::StatusOr<std::optional<JournalRow>> Store::FindRequest(CityKey city,
                                                             const std::string& author,
                                                             const std::string& request_id) {
  // The last term lets the partial index be used.
  return FirstRow(SelectJournal(city,
                                "AND author = $2 AND request_id = $3 AND length(request_id) > 0",
                                {Blob{author}, Blob{request_id}}));
}

absl::StatusOr<std::optional<JournalRow>> Store::FindLastBy(CityKey city, const std::string& author,
                                                            uint64_t revision) {
  return FirstRow(SelectJournal(city,
                                "AND author = $2 AND revision <= $3 ORDER BY revision DESC LIMIT 1",
                                {Blob{author}, Number(revision)}));
}

}  // namespace citygen::server
