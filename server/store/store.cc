#include "server/store/store.h"

#include <random>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "server/base/ticker.h"
#include "server/store/schema.h"

namespace citygen::server {
namespace {

// An asset is written a part at a time, so that edits never queue behind a large one.
constexpr size_t kAssetPartBytes = 1 << 20;
// A turn keeps a connection while its work needs another, so most must stay free.
constexpr size_t kMaxTurns = 4;
constexpr std::chrono::milliseconds kSignOfLifeInterval(500);

constexpr char kCityColumns[] =
    "SELECT id, city, revision, creator, request_id, create_micros, update_micros"
    " FROM citygen_cities ";
constexpr char kJournalColumns[] =
    "SELECT revision, author, request_id, record FROM citygen_journal WHERE city = $1 ";

SqlValue Number(CityKey key) { return static_cast<int64_t>(key); }
SqlValue Number(uint64_t number) { return static_cast<int64_t>(number); }

// SQLite lets any column hold any type, so a damaged file must not be able to throw here.
int64_t ToNumber(const SqlValue& value) {
  const auto* number = std::get_if<int64_t>(&value);
  return number != nullptr ? *number : 0;
}

std::string TakeBytes(SqlValue& value) {
  auto* blob = std::get_if<Blob>(&value);
  return blob != nullptr ? std::move(blob->bytes) : std::string();
}

CityRecord TakeCity(SqlRow& row) {
  return {.id = TakeBytes(row[0]),
          .key = CityKey{ToNumber(row[1])},
          .revision = static_cast<uint64_t>(ToNumber(row[2])),
          .creator = TakeBytes(row[3]),
          .request_id = TakeBytes(row[4]),
          .create_micros = ToNumber(row[5]),
          .update_micros = ToNumber(row[6])};
}

JournalRow TakeJournalRow(SqlRow& row) {
  return {static_cast<uint64_t>(ToNumber(row[0])), TakeBytes(row[1]), TakeBytes(row[2]),
          TakeBytes(row[3])};
}

absl::StatusOr<std::optional<JournalRow>> FirstRow(absl::StatusOr<std::vector<SqlRow>> rows) {
  if (!rows.ok()) return rows.status();
  if (rows->empty()) return std::nullopt;
  return TakeJournalRow(rows->front());
}

absl::Status InsertSnapshot(SqlConnection& connection, CityKey city, const Snapshot& snapshot) {
  return connection
      .Run("INSERT INTO citygen_snapshots VALUES ($1, $2, $3)",
           {Number(city), Number(snapshot.revision), Blob{snapshot.record}})
      .status();
}

absl::Status NoSuchCity(const std::string& id) {
  return absl::NotFoundError(absl::StrCat("there is no city \"", id, "\""));
}

bool IsPostgres(const std::string& location) {
  return location.starts_with("postgresql://") || location.starts_with("postgres://");
}

}  // namespace

std::string DescribeStore(const std::string& location) {
  if (!IsPostgres(location)) return location;
  const size_t at = location.rfind('@');
  const std::string rest =
      location.substr(at == std::string::npos ? location.find("//") + 2 : at + 1);
  // A password may come before the host or in the query, and one in the query may hold an '@'.
  if (at != std::string::npos && location.find('?') < at) return "postgresql://";
  return "postgresql://" + rest.substr(0, rest.find('?'));
}

absl::StatusOr<std::unique_ptr<Store>> Store::Open(const std::string& location, OpenMode mode) {
  auto database = IsPostgres(location) ? OpenPostgres(location, mode) : OpenSqlite(location, mode);
  const absl::Status status = database.ok() ? PrepareSchema(**database, mode) : database.status();
  if (!status.ok()) {
    return absl::Status(
        status.code(),
        absl::StrCat("cannot open the store ", DescribeStore(location), ": ", status.message()));
  }
  return std::make_unique<Store>(*std::move(database));
}

Store::Store(std::unique_ptr<Database> database)
    : database_(std::move(database)),
      sender_(absl::StrCat(std::random_device()(), "-", std::random_device()())) {}

absl::Status Store::CreateCity(const CityRecord& city, const std::string& snapshot,
                               uint64_t max_cities) {
  return database_->Write([&](SqlConnection& connection) -> absl::Status {
    RETURN_IF_ERROR(database_->Hold(connection, kCatalogueKey, Holding::kAlone));
    ASSIGN_OR_RETURN(
        const auto made,
        connection.Run("INSERT INTO citygen_cities VALUES ($1, $2, $3, $4, $5, $6, $7)"
                       " ON CONFLICT (id) DO NOTHING RETURNING city",
                       {Blob{city.id}, Number(city.key), Number(city.revision), Blob{city.creator},
                        Blob{city.request_id}, city.create_micros, city.update_micros}));
    if (made.empty()) {
      return absl::AlreadyExistsError(absl::StrCat("there is already a city \"", city.id, "\""));
    }
    ASSIGN_OR_RETURN(const auto count, connection.Run("SELECT count(*) FROM citygen_cities", {}));
    if (ToNumber(count[0][0]) > max_cities) return absl::OutOfRangeError("too many cities");
    return InsertSnapshot(connection, city.key, {city.revision, snapshot});
  });
}

absl::StatusOr<CityRecord> Store::FindCity(const std::string& id) {
  ASSIGN_OR_RETURN(auto rows,
                   database_->Query(absl::StrCat(kCityColumns, "WHERE id = $1"), {Blob{id}}));
  if (rows.empty()) return NoSuchCity(id);
  return TakeCity(rows[0]);
}

absl::StatusOr<std::vector<CityRecord>> Store::ListCities(const std::string& after, int limit) {
  ASSIGN_OR_RETURN(
      auto rows, database_->Query(absl::StrCat(kCityColumns, "WHERE id > $1 ORDER BY id LIMIT $2"),
                                  {Blob{after}, int64_t{limit}}));
  std::vector<CityRecord> cities;
  cities.reserve(rows.size());
  for (SqlRow& row : rows) cities.push_back(TakeCity(row));
  return cities;
}

absl::StatusOr<uint64_t> Store::CountCities() {
  ASSIGN_OR_RETURN(const auto rows, database_->Query("SELECT count(*) FROM citygen_cities", {}));
  return ToNumber(rows[0][0]);
}

absl::Status Store::DeleteCity(const CityRecord& city) {
  return database_->Write([&](SqlConnection& connection) -> absl::Status {
    const SqlRow key = {Number(city.key)};
    ASSIGN_OR_RETURN(
        const auto gone,
        connection.Run("DELETE FROM citygen_cities WHERE city = $1 RETURNING city", key));
    if (gone.empty()) return NoSuchCity(city.id);
    for (const char* sql : {"DELETE FROM citygen_journal WHERE city = $1",
                            "DELETE FROM citygen_snapshots WHERE city = $1"}) {
      RETURN_IF_ERROR(connection.Run(sql, key).status());
    }
    return Announce(connection, city.key, "");
  });
}

absl::Status Store::Append(CityKey city, std::span<const JournalRow> rows,
                           const std::optional<Snapshot>& snapshot, int64_t micros) {
  return database_->Write([&](SqlConnection& connection) -> absl::Status {
    if (!HasTurn(city)) {
      const absl::Status held =
          database_->Hold(connection, static_cast<int64_t>(city), Holding::kShared);
      if (held.GetPayload(kLockTimeout)) {
        return absl::DeadlineExceededError("another server has the city's turn");
      }
      RETURN_IF_ERROR(held);
    }
    ASSIGN_OR_RETURN(const auto advanced,
                     connection.Run("UPDATE citygen_cities SET revision = $1, update_micros = $2"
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
                          .Run("INSERT INTO citygen_journal VALUES ($1, $2, $3, $4, $5)",
                               {Number(city), Number(row.revision), Blob{row.author},
                                Blob{row.request_id}, Blob{row.record}})
                          .status());
    }
    if (snapshot) RETURN_IF_ERROR(InsertSnapshot(connection, city, *snapshot));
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

absl::StatusOr<Snapshot> Store::ReadSnapshot(CityKey city, uint64_t revision) {
  ASSIGN_OR_RETURN(auto rows,
                   database_->Query("SELECT revision, record FROM citygen_snapshots WHERE city = $1"
                                    " AND revision <= $2 ORDER BY revision DESC LIMIT 1",
                                    {Number(city), Number(revision)}));
  if (rows.empty()) return absl::NotFoundError("the city was deleted");
  return Snapshot{static_cast<uint64_t>(ToNumber(rows[0][0])), TakeBytes(rows[0][1])};
}

absl::StatusOr<std::vector<JournalRow>> Store::ReadJournal(CityKey city, uint64_t first,
                                                           uint64_t last,
                                                           const std::string& author) {
  SqlRow parameters = {Number(city), Number(first), Number(last)};
  if (!author.empty()) parameters.emplace_back(Blob{author});
  ASSIGN_OR_RETURN(
      auto rows,
      database_->Query(absl::StrCat(kJournalColumns, "AND revision >= $2 AND revision <= $3",
                                    author.empty() ? "" : " AND author = $4", " ORDER BY revision"),
                       parameters));
  std::vector<JournalRow> journal;
  journal.reserve(rows.size());
  for (SqlRow& row : rows) journal.push_back(TakeJournalRow(row));
  return journal;
}

absl::StatusOr<std::optional<JournalRow>> Store::FindRequest(CityKey city,
                                                             const std::string& author,
                                                             const std::string& request_id) {
  // The last term lets the partial index be used.
  return FirstRow(database_->Query(
      absl::StrCat(kJournalColumns,
                   "AND author = $2 AND request_id = $3 AND length(request_id) > 0"),
      {Number(city), Blob{author}, Blob{request_id}}));
}

absl::StatusOr<std::optional<JournalRow>> Store::FindLastBy(CityKey city, const std::string& author,
                                                            uint64_t revision) {
  return FirstRow(database_->Query(
      absl::StrCat(kJournalColumns,
                   "AND author = $2 AND revision <= $3 ORDER BY revision DESC LIMIT 1"),
      {Number(city), Blob{author}, Number(revision)}));
}

absl::Status Store::PutAsset(const std::string& sha256, const std::string& bytes) {
  const auto insert = [&](const char* sql, const SqlRow& row) {
    return database_->Write([&](SqlConnection& connection) {
      return connection.Run(absl::StrCat(sql, " ON CONFLICT DO NOTHING"), row).status();
    });
  };
  for (size_t part = 0; part * kAssetPartBytes < bytes.size(); ++part) {
    RETURN_IF_ERROR(insert(
        "INSERT INTO citygen_asset_parts VALUES ($1, $2, $3)",
        {sha256, Number(part), Blob{bytes.substr(part * kAssetPartBytes, kAssetPartBytes)}}));
  }
  // The asset exists from here on.
  return insert("INSERT INTO citygen_assets VALUES ($1, $2)", {sha256, Number(bytes.size())});
}

absl::StatusOr<std::optional<uint64_t>> Store::AssetSize(const std::string& sha256) {
  ASSIGN_OR_RETURN(const auto rows,
                   database_->Query("SELECT size FROM citygen_assets WHERE sha256 = $1", {sha256}));
  if (rows.empty()) return std::nullopt;
  return ToNumber(rows[0][0]);
}

absl::StatusOr<std::string> Store::ReadAsset(const std::string& sha256) {
  ASSIGN_OR_RETURN(const std::optional<uint64_t> size, AssetSize(sha256));
  if (!size) return absl::NotFoundError(absl::StrCat("asset ", sha256, " has not been uploaded"));
  std::string bytes;
  for (uint64_t part = 0; bytes.size() < *size; ++part) {
    ASSIGN_OR_RETURN(
        auto rows,
        database_->Query("SELECT data FROM citygen_asset_parts WHERE sha256 = $1 AND part = $2",
                         {sha256, Number(part)}));
    if (rows.empty()) return absl::DataLossError(absl::StrCat("asset ", sha256, " is damaged"));
    bytes += TakeBytes(rows[0][0]);
  }
  return bytes;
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

absl::Status Store::CopyTo(Store& target) {
  RETURN_IF_ERROR(CopyTables(*database_, *target.database_));
  return target.database_->Consolidate();
}

}  // namespace citygen::server
