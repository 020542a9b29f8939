#include "server/store/store.h"

#include <random>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/assert.h"
#include "core/base/status_macros.h"
#include "server/base/names.h"
#include "server/base/ticker.h"
#include "server/store/asset_uses.h"
#include "server/store/pruning.h"

namespace citygen::server {
namespace {

// A turn keeps a connection while its work needs another, so most must stay free.
constexpr size_t kMaxTurns = 4;
constexpr std::chrono::milliseconds kSignOfLifeInterval(500);

absl::Status NoSuchCity(const std::string& id) {
  return absl::NotFoundError(absl::StrCat("there is no city \"", id, "\""));
}

}  // namespace

Store::Store(std::unique_ptr<Tables> tables)
    : tables_(std::move(tables)),
      database_(&tables_->database()),
      sender_(absl::StrCat(std::random_device()(), "-", std::random_device()())) {}

absl::Status Store::CreateCity(const CityRecord& city, const std::string& snapshot,
                               uint64_t max_cities) {
  CITYGEN_ASSERT(city.revision == 1 && city.first_revision == 1);
  return tables_->Write([&](SqlConnection& connection) -> absl::Status {
    RETURN_IF_ERROR(database_->Hold(connection, kCatalogueKey, Holding::kAlone));
    ASSIGN_OR_RETURN(
        const auto made,
        connection.Run(
            "INSERT INTO citygen_cities VALUES ($1, $2, $3, $4, $5, $6, $7, 1, 1, $8)"
            " ON CONFLICT (id) DO NOTHING RETURNING city",
            {Blob{city.id}, Number(city.key), Number(city.revision), Blob{city.creator},
             Blob{city.request_id}, city.create_micros, city.update_micros, Checksum(city)}));
    if (made.empty()) {
      return absl::AlreadyExistsError(absl::StrCat("there is already a city \"", city.id, "\""));
    }
    ASSIGN_OR_RETURN(const auto count, connection.Run("SELECT count(*) FROM citygen_cities", {}));
    if (ToNumber(count[0][0]) > max_cities) return absl::OutOfRangeError("too many cities");
    return InsertSnapshot(connection, city.key, {city.revision, snapshot, city.create_micros});
  });
}

absl::Status Store::InsertSnapshot(SqlConnection& transaction, CityKey city,
                                   const Snapshot& snapshot) {
  RETURN_IF_ERROR(ClaimUses(*database_, transaction, city, snapshot.revision, snapshot.record));
  return transaction
      .Run("INSERT INTO citygen_snapshots VALUES ($1, $2, $3, $4, $5)",
           {Number(city), Number(snapshot.revision), Blob{snapshot.record}, snapshot.create_micros,
            Checksum(city, snapshot)})
      .status();
}

absl::StatusOr<CityRecord> Store::FindCity(const std::string& id) {
  ASSIGN_OR_RETURN(auto found, reader().Cities("WHERE id = $1", {Blob{id}}));
  if (found.empty()) return NoSuchCity(id);
  if (!found[0].damaged()) return std::move(found[0].row);
  return tables_->ReportDamage(absl::StrCat("the record of city \"", id, "\" is damaged"));
}

absl::StatusOr<std::vector<CityRecord>> Store::ListCities(const std::string& after, int limit) {
  ASSIGN_OR_RETURN(auto found, reader().Cities("WHERE id > $1 ORDER BY id LIMIT $2",
                                               {Blob{after}, int64_t{limit}}));
  std::vector<CityRecord> cities;
  cities.reserve(found.size());
  for (Checked<CityRecord>& city : found) {
    cities.push_back(city.damaged() ? CityRecord{.id = AsUtf8(city.row.id), .revision = 0}
                                    : std::move(city.row));
  }
  return cities;
}

absl::StatusOr<uint64_t> Store::CountCities() {
  ASSIGN_OR_RETURN(const auto rows, database_->Query("SELECT count(*) FROM citygen_cities", {}));
  return ToNumber(rows[0][0]);
}

absl::StatusOr<CityKey> Store::DeleteCity(const std::string& id) {
  CityKey key{};
  RETURN_IF_ERROR(tables_->Write([&](SqlConnection& connection) -> absl::Status {
    ASSIGN_OR_RETURN(
        const auto gone,
        connection.Run("DELETE FROM citygen_cities WHERE id = $1 RETURNING city", {Blob{id}}));
    if (gone.empty()) return NoSuchCity(id);
    key = CityKey{ToNumber(gone[0][0])};
    RETURN_IF_ERROR(NoteDiscard(connection, key));
    return Announce(connection, key, "");
  }));
  // The city is gone. If its rows are not, upkeep finds them.
  Discard(*tables_, key).IgnoreError();
  return key;
}

absl::Status Store::Append(CityKey city, std::span<const JournalRow> rows,
                           const std::optional<Snapshot>& snapshot, int64_t micros) {
  CITYGEN_ASSERT(!rows.empty() && rows.back().revision - rows.front().revision == rows.size() - 1);
  CITYGEN_ASSERT(!snapshot || snapshot->revision <= rows.back().revision);
  return tables_->Write([&](SqlConnection& connection) -> absl::Status {
    if (!HasTurn(city)) {
      const absl::Status held =
          database_->Hold(connection, static_cast<int64_t>(city), Holding::kShared);
      if (held.GetPayload(kLockTimeout)) {
        return absl::DeadlineExceededError("another server has the city's turn");
      }
      RETURN_IF_ERROR(held);
    }
    ASSIGN_OR_RETURN(const auto advanced,
                     connection.Run("UPDATE citygen_cities SET revision = $1, update_micros = $2,"
                                    " sealed_revision = CASE WHEN sealed_revision = $4 THEN $1"
                                    " ELSE sealed_revision END"
                                    " WHERE city = $3 AND revision = $4 RETURNING city",
                                    {Number(rows.back().revision), micros, Number(city),
                                     Number(rows.front().revision - 1)}));
    if (advanced.empty()) {
      ASSIGN_OR_RETURN(
          const auto found,
          connection.Run("SELECT 1 FROM citygen_cities WHERE city = $1", {Number(city)}));
      if (found.empty()) return absl::NotFoundError("the city was deleted");
      return absl::AbortedError("the city has another revision of that number");
    }
    for (const JournalRow& row : rows) {
      RETURN_IF_ERROR(connection
                          .Run("INSERT INTO citygen_journal VALUES ($1, $2, $3, $4, $5, $6)",
                               {Number(city), Number(row.revision), Blob{row.author},
                                Blob{row.request_id}, Blob{row.record}, Checksum(city, row)})
                          .status());
      RETURN_IF_ERROR(ClaimUses(*database_, connection, city, row.revision, row.record));
    }
    if (snapshot) {
      RETURN_IF_ERROR(
          InsertSnapshot(connection, city, {snapshot->revision, snapshot->record, micros}));
    }
    return Announce(connection, city, "");
  });
}

void Store::InTurn(CityKey city, const std::function<void()>& work) {
  std::unique_lock lock(mutex_);
  const bool asking = shared() && turns_.size() < kMaxTurns && turns_.insert(city).second;
  lock.unlock();
  if (!asking) return work();

  bool ran = false;
  // The transaction writes nothing, and the database ends it once it has been idle for too long.
  const auto hold = [&](SqlConnection& connection) -> absl::Status {
    RETURN_IF_ERROR(database_->Hold(connection, static_cast<int64_t>(city), Holding::kAlone));
    ran = true;
    const Ticker sign_of_life(kSignOfLifeInterval,
                              [&] { connection.Run("SELECT 1", {}).IgnoreError(); });
    work();
    return absl::OkStatus();
  };
  database_->Write(hold).IgnoreError();
  lock.lock();
  turns_.erase(city);
  lock.unlock();
  if (!ran) work();
}

bool Store::HasTurn(CityKey city) {
  const std::lock_guard lock(mutex_);
  return turns_.contains(city);
}

absl::Status Store::Announce(SqlConnection& transaction, CityKey city, const std::string& message) {
  if (!shared()) return absl::OkStatus();
  return database_->Announce(transaction, absl::StrCat(sender_, " ", static_cast<int64_t>(city),
                                                       " ", absl::Base64Escape(message)));
}

absl::Status Store::Broadcast(CityKey city, const std::string& message) {
  if (!shared()) return absl::OkStatus();
  return database_->Write(
      [&](SqlConnection& connection) { return Announce(connection, city, message); });
}

void Store::Subscribe(std::function<void(const Notice&)> subscriber) {
  if (!subscriber) return database_->Listen(nullptr);
  database_->Listen([this, subscriber = std::move(subscriber)](const std::string& text) {
    const std::vector<std::string> words = absl::StrSplit(text, ' ');
    Notice notice;
    int64_t city = 0;
    if (words.size() == 3 && absl::SimpleAtoi(words[1], &city) &&
        absl::Base64Unescape(words[2], &notice.message)) {
      if (words[0] == sender_) return;
      notice.kind = notice.message.empty() ? Notice::Kind::kChanged : Notice::Kind::kMessage;
      notice.city = CityKey{city};
    }
    subscriber(notice);
  });
}

}  // namespace citygen::server
