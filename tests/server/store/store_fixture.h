// The same tests run on each database: SQLite, or the scratch PostgreSQL database whose URL is in
// CITYGEN_TEST_POSTGRES.

#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>

#include "server/base/names.h"
#include "server/store/store.h"
#include "server/store/verification.h"

namespace citygen::server {

inline constexpr CityKey kKey{7};

// Begins with one city, at revision 1.
class StoreTest : public testing::Test {
 protected:
  void SetUp() override {
    std::filesystem::create_directory(folder_);
    Reopen();
    Reset();
  }

  void TearDown() override {
    store_.reset();
    std::filesystem::remove_all(folder_);
  }

  void Reset() {
    for (const char* table : {"cities", "snapshots", "journal", "assets", "asset_parts",
                              "asset_uses", "removed_assets", "discards"}) {
      Sql(std::string("DELETE FROM citygen_") + table);
    }
    ASSERT_TRUE(store_->CreateCity({.id = "city", .key = kKey}, "first", 10).ok());
  }

  void Reopen() {
    store_.reset();
    const char* url = std::getenv("CITYGEN_TEST_POSTGRES");
    store_ = Store::Open(url != nullptr ? url : (folder_ / "a ?#%.db").string()).value();
  }

  absl::Status Append(const std::vector<JournalRow>& rows,
                      const std::optional<Snapshot>& snapshot = {}, int64_t micros = 0) {
    return store_->Append(kKey, rows, snapshot, micros);
  }

  // Adds revisions, and a snapshot of the last.
  void GrowTo(uint64_t last, int64_t micros = 0, const std::string& snapshot = "later") {
    std::vector<JournalRow> rows;
    for (uint64_t revision = Revision() + 1; revision <= last; ++revision) {
      rows.push_back({revision, "ann", "request " + std::to_string(revision), "record"});
    }
    ASSERT_TRUE(Append(rows, Snapshot{last, snapshot}, micros).ok());
  }

  std::string Put(const std::string& bytes) {
    std::string sha256 = Sha256Of(bytes);
    EXPECT_TRUE(store_->assets().Put(sha256, bytes).ok());
    return sha256;
  }

  std::vector<SqlRow> Sql(const std::string& sql, const SqlRow& parameters = {}) {
    return store_->tables().Write(sql, parameters).value();
  }

  int64_t Rows(const std::string& from) {
    return ToNumber(Sql("SELECT count(*) FROM " + from).at(0).at(0));
  }

  uint64_t Revision() { return store_->FindCity("city").value().revision; }
  std::vector<std::string> Faults() { return Verify(store_->tables()).value().faults; }

  const std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / ("citygen-store-" + std::to_string(getpid()));
  std::unique_ptr<Store> store_;
};

// As Protobuf writes it in an AssetRef.
inline std::string Naming(const std::string& sha256) { return "\x12\x40" + sha256; }

}  // namespace citygen::server
