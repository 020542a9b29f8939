#include "server/store/asset_uses.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/asset_store.h"

namespace citygen::server {
namespace {

constexpr size_t kHashDigits = 64;
constexpr size_t kUsesAtOnce = 32;
// Far longer than any edit takes from reading an asset to being stored.
constexpr int64_t kRemovalRememberedMicros = int64_t{24} * 3600 * 1'000'000;

constexpr char kIsUsed[] =
    "EXISTS (SELECT 1 FROM citygen_asset_uses WHERE sha256 = citygen_assets.sha256)";

// Whether it was still unused.
absl::StatusOr<bool> RemoveIfUnused(Tables& tables, const std::string& sha256, int64_t now_micros,
                                    int64_t marked_by) {
  bool removed = false;
  RETURN_IF_ERROR(tables.Write([&](SqlConnection& transaction) -> absl::Status {
    RETURN_IF_ERROR(tables.database().Hold(transaction, kAssetsKey, Holding::kAlone));
    const std::string sql = absl::StrCat(
        "DELETE FROM citygen_assets WHERE sha256 = $1 AND unused_micros BETWEEN 1 AND $2 AND NOT ",
        kIsUsed,
        " AND NOT EXISTS (SELECT 1 FROM citygen_cities WHERE sealed_revision < revision)"
        " RETURNING size");
    ASSIGN_OR_RETURN(const auto gone, transaction.Run(sql, {sha256, marked_by}));
    removed = !gone.empty();
    if (!removed) return absl::OkStatus();
    return transaction
        .Run("INSERT INTO citygen_removed_assets VALUES ($1, $2) ON CONFLICT DO NOTHING",
             {sha256, now_micros})
        .status();
  }));
  return removed;
}

}  // namespace

std::set<std::string> HashesIn(std::string_view record) {
  // The byte before a short string is its length.
  constexpr char kLength = kHashDigits;
  std::set<std::string> hashes;
  for (size_t at = record.find(kLength); at != std::string_view::npos;
       at = record.find(kLength, at + 1)) {
    const std::string_view text = record.substr(at + 1, kHashDigits);
    if (text.size() == kHashDigits &&
        text.find_first_not_of("0123456789abcdef") == std::string_view::npos) {
      hashes.emplace(text);
    }
  }
  return hashes;
}

absl::Status NoteUses(SqlConnection& transaction, CityKey city, uint64_t revision,
                      const std::set<std::string>& hashes) {
  for (auto next = hashes.begin(); next != hashes.end();) {
    SqlRow parameters = {Number(city), Number(revision)};
    std::string values;
    for (size_t count = 0; count < kUsesAtOnce && next != hashes.end(); ++count) {
      parameters.emplace_back(*next++);
      absl::StrAppend(&values, count == 0 ? "($" : ", ($", parameters.size(), ")");
    }
    // Without its WHERE, SQLite would take ON for that of a join.
    const std::string sql = absl::StrCat(
        "INSERT INTO citygen_asset_uses SELECT $1, column1, $2,"
        " (SELECT count(*) FROM citygen_assets WHERE sha256 = column1) FROM (VALUES ",
        values,
        ") AS named WHERE true ON CONFLICT (city, sha256) DO UPDATE SET revision = $2"
        " WHERE citygen_asset_uses.revision < $2");
    RETURN_IF_ERROR(transaction.Run(sql, parameters).status());
  }
  return absl::OkStatus();
}

absl::Status ClaimUses(Database& database, SqlConnection& transaction, CityKey city,
                       uint64_t revision, std::string_view record) {
  const std::set<std::string> hashes = HashesIn(record);
  if (hashes.empty()) return absl::OkStatus();
  RETURN_IF_ERROR(database.Hold(transaction, kAssetsKey, Holding::kShared));
  RETURN_IF_ERROR(NoteUses(transaction, city, revision, hashes));
  ASSIGN_OR_RETURN(auto removed, transaction.Run("SELECT sha256 FROM citygen_asset_uses"
                                                 " JOIN citygen_removed_assets USING (sha256)"
                                                 " WHERE city = $1 AND revision = $2",
                                                 {Number(city), Number(revision)}));
  if (removed.empty()) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("asset ", TakeText(removed[0][0]), " was removed as unused; upload it again"));
}

absl::Status RemoveUnusedAssets(Tables& tables, int64_t now_micros, int64_t marked_by,
                                const std::atomic<bool>& stop) {
  RETURN_IF_ERROR(tables.Write([&](SqlConnection& transaction) -> absl::Status {
    RETURN_IF_ERROR(tables.database().Hold(transaction, kAssetsKey, Holding::kAlone));
    const std::string mark = absl::StrCat(
        "UPDATE citygen_assets SET unused_micros = CASE WHEN unused_micros = 0 THEN $1"
        " ELSE 0 END WHERE (unused_micros <> 0) = ",
        kIsUsed);
    RETURN_IF_ERROR(transaction.Run(mark, {now_micros}).status());
    return transaction
        .Run("DELETE FROM citygen_removed_assets WHERE remove_micros < $1",
             {now_micros - kRemovalRememberedMicros})
        .status();
  }));
  ASSIGN_OR_RETURN(
      auto due, tables.Run("SELECT sha256 FROM citygen_assets WHERE unused_micros BETWEEN 1 AND $1",
                           {marked_by}));
  for (SqlRow& row : due) {
    if (stop) break;
    const std::string sha256 = TakeText(row[0]);
    ASSIGN_OR_RETURN(const bool removed, RemoveIfUnused(tables, sha256, now_micros, marked_by));
    if (!removed) continue;
    tables.Count(Counter::kRemovedAssets, 1);
    RETURN_IF_ERROR(AssetStore(tables).RemoveStrayParts(sha256));
  }
  return absl::OkStatus();
}

}  // namespace citygen::server
