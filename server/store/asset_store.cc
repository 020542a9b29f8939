#include "server/store/asset_store.h"

#include <openssl/evp.h>
#include <openssl/sha.h>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/base/assert.h"
#include "core/base/status_macros.h"
#include "server/base/names.h"
#include "server/store/records.h"

namespace citygen::server {
namespace {

constexpr size_t kPartBytes = 1 << 20;
// What an upload must leave for edits.
constexpr uint64_t kSpareBytes = 1 << 20;

}  // namespace

absl::StatusOr<bool> ReadAssetParts(SqlConnection& connection, const std::string& sha256,
                                    uint64_t size, std::string* bytes) {
  const std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> hash(EVP_MD_CTX_new(),
                                                                     EVP_MD_CTX_free);
  EVP_DigestInit_ex(hash.get(), EVP_sha256(), nullptr);
  uint64_t read = 0;
  for (uint64_t part = 0; read < size; ++part) {
    ASSIGN_OR_RETURN(
        auto rows,
        connection.Run("SELECT data FROM citygen_asset_parts WHERE sha256 = $1 AND part = $2",
                       {sha256, Number(part)}));
    if (rows.empty()) return false;
    const std::string data = TakeBytes(rows[0][0]);
    EVP_DigestUpdate(hash.get(), data.data(), data.size());
    read += data.size();
    if (bytes != nullptr) *bytes += data;
  }
  std::string digest(SHA256_DIGEST_LENGTH, 0);
  EVP_DigestFinal_ex(hash.get(), reinterpret_cast<uint8_t*>(digest.data()), nullptr);
  return read == size && absl::BytesToHexString(digest) == sha256;
}

absl::Status AssetStore::Put(const std::string& sha256, const std::string& bytes) const {
  CITYGEN_ASSERT(Sha256Of(bytes) == sha256);
  absl::Status status = TryPut(sha256, bytes);
  if (absl::IsAborted(status)) status = TryPut(sha256, bytes);
  if (status.ok()) return status;
  // If this fails too, upkeep finds them.
  RemoveStrayParts(sha256).IgnoreError();
  return absl::IsAborted(status) ? absl::UnavailableError(status.message()) : status;
}

absl::Status AssetStore::TryPut(const std::string& sha256, const std::string& bytes) const {
  const uint64_t parts = (bytes.size() + kPartBytes - 1) / kPartBytes;
  for (uint64_t part = 0; part < parts; ++part) {
    RETURN_IF_ERROR(
        tables_
            .Write("INSERT INTO citygen_asset_parts VALUES ($1, $2, $3) ON CONFLICT (sha256, part)"
                   " DO UPDATE SET data = $3 WHERE citygen_asset_parts.data <> $3",
                   {sha256, Number(part), Blob{bytes.substr(part * kPartBytes, kPartBytes)}})
            .status());
  }
  return tables_.Write([&](SqlConnection& transaction) -> absl::Status {
    RETURN_IF_ERROR(tables_.database().Hold(transaction, kAssetsKey, Holding::kShared));
    ASSIGN_OR_RETURN(const auto count,
                     transaction.Run("SELECT count(*) FROM citygen_asset_parts"
                                     " WHERE sha256 = $1 AND part >= 0 AND part < $2",
                                     {sha256, Number(parts)}));
    if (ToNumber(count[0][0]) != parts) {
      return absl::AbortedError("the upload lost parts while it was being stored; send it again");
    }
    RETURN_IF_ERROR(
        transaction.Run("DELETE FROM citygen_removed_assets WHERE sha256 = $1", {sha256}).status());
    return transaction
        .Run(
            "INSERT INTO citygen_assets VALUES ($1, $2, 0) ON CONFLICT (sha256)"
            " DO UPDATE SET size = $2, unused_micros = 0",
            {sha256, Number(bytes.size())})
        .status();
  });
}

absl::Status AssetStore::CheckRoom(uint64_t size) const {
  const std::optional<uint64_t> room = tables_.database().Room();
  if (!room || (*room >= kSpareBytes && size <= *room - kSpareBytes)) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("the store's disk is too full for a file of ", size, " bytes"));
}

absl::StatusOr<uint64_t> AssetStore::Size(const std::string& sha256) const {
  ASSIGN_OR_RETURN(const auto rows,
                   tables_.Run("SELECT size FROM citygen_assets WHERE sha256 = $1", {sha256}));
  if (!rows.empty()) return ToNumber(rows[0][0]);
  return absl::NotFoundError(absl::StrCat("asset ", sha256, " has not been uploaded"));
}

absl::StatusOr<uint64_t> AssetStore::Check(const std::string& sha256, std::string* bytes) const {
  ASSIGN_OR_RETURN(const uint64_t size, Size(sha256));
  ASSIGN_OR_RETURN(const bool whole, ReadAssetParts(tables_, sha256, size, bytes));
  if (whole) return size;
  // It may have been removed meanwhile.
  RETURN_IF_ERROR(Size(sha256).status());
  return tables_.ReportDamage(absl::StrCat("asset ", sha256, " is damaged; upload it again"));
}

absl::StatusOr<std::string> AssetStore::Read(const std::string& sha256) const {
  std::string bytes;
  RETURN_IF_ERROR(Check(sha256, &bytes).status());
  return bytes;
}

absl::StatusOr<uint64_t> AssetStore::Renew(const std::string& sha256) const {
  // Where this fails, as on a read-only disk, the asset is no less there.
  tables_
      .Write("UPDATE citygen_assets SET unused_micros = 0 WHERE sha256 = $1 AND unused_micros <> 0",
             {sha256})
      .IgnoreError();
  return Check(sha256, nullptr);
}

absl::StatusOr<std::set<std::string>> AssetStore::Strays() const {
  ASSIGN_OR_RETURN(auto rows,
                   tables_.Run("SELECT DISTINCT sha256 FROM citygen_asset_parts AS parts WHERE NOT"
                               " EXISTS (SELECT 1 FROM citygen_assets WHERE sha256 = parts.sha256)",
                               {}));
  std::set<std::string> hashes;
  for (SqlRow& row : rows) hashes.insert(TakeText(row[0]));
  return hashes;
}

absl::Status AssetStore::RemoveStrayParts(const std::string& sha256) const {
  // It needs no upgrade, for which a disk that strays have filled has no room.
  Database& database = tables_.database();
  for (bool more = true; more;) {
    RETURN_IF_ERROR(database.Write([&](SqlConnection& transaction) -> absl::Status {
      RETURN_IF_ERROR(database.Hold(transaction, kAssetsKey, Holding::kAlone));
      ASSIGN_OR_RETURN(
          const auto gone,
          transaction.Run("DELETE FROM citygen_asset_parts WHERE sha256 = $1 AND part ="
                          " (SELECT max(part) FROM citygen_asset_parts WHERE sha256 = $1) AND NOT"
                          " EXISTS (SELECT 1 FROM citygen_assets WHERE sha256 = $1) RETURNING part",
                          {sha256}));
      more = !gone.empty();
      return absl::OkStatus();
    }));
  }
  return absl::OkStatus();
}

}  // namespace citygen::server
