// Files, known by their SHA-256, which is also their checksum. Safe to use from any thread.
//
// A file is written a part at a time, so that edits never queue behind a large one, and exists once
// its last part does. Parts of no asset are stray.

#pragma once

#include <cstdint>
#include <set>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/tables.h"

namespace citygen::server {

class AssetStore {
 public:
  explicit AssetStore(Tables& tables) : tables_(tables) {}

  // `sha256` must be that of `bytes`. Storing an asset again mends it. A failure leaves nothing.
  absl::Status Put(const std::string& sha256, const std::string& bytes) const;

  // RESOURCE_EXHAUSTED if an asset of this size is known to leave no room for edits.
  absl::Status CheckRoom(uint64_t size) const;

  // NOT_FOUND if there is none; DATA_LOSS if it is damaged.
  absl::StatusOr<std::string> Read(const std::string& sha256) const;

  // As recorded, without reading it.
  absl::StatusOr<uint64_t> Size(const std::string& sha256) const;

  // For someone who is about to use it: checks it as Read does, and counts as its upload. Returns
  // its size.
  absl::StatusOr<uint64_t> Renew(const std::string& sha256) const;

  // The hashes that have stray parts, which may be those of an upload under way.
  absl::StatusOr<std::set<std::string>> Strays() const;
  // Does nothing to an asset that exists. An upload that loses parts to it begins again.
  absl::Status RemoveStrayParts(const std::string& sha256) const;

 private:
  // ABORTED if parts were removed meanwhile.
  absl::Status TryPut(const std::string& sha256, const std::string& bytes) const;
  absl::StatusOr<uint64_t> Check(const std::string& sha256, std::string* bytes) const;

  Tables& tables_;
};

// Whether the parts make up a file of that hash and size. Appends them to `bytes`, if given.
absl::StatusOr<bool> ReadAssetParts(SqlConnection& connection, const std::string& sha256,
                                    uint64_t size, std::string* bytes);

}  // namespace citygen::server
