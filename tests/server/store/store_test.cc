// The same tests for each database: SQLite, or the scratch PostgreSQL database whose URL is in
// CITYGEN_TEST_POSTGRES.

#include "server/store/store.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <thread>

namespace citygen::server {
namespace {

constexpr CityKey kKey{7};

class StoreTest : public testing::Test {
 protected:
  void SetUp() override {
    std::filesystem::create_directory(folder_);
    Reopen();
    for (const CityRecord& city : store_->ListCities("", 100).value_or(std::vector<CityRecord>())) {
      ASSERT_TRUE(store_->DeleteCity(city).ok());
    }
    ASSERT_TRUE(store_->CreateCity({.id = "city", .key = kKey}, "first", 10).ok());
  }

  void TearDown() override {
    store_.reset();
    std::filesystem::remove_all(folder_);
  }

  void Reopen() {
    store_.reset();
    const char* url = std::getenv("CITYGEN_TEST_POSTGRES");
    store_ = Store::Open(url != nullptr ? url : (folder_ / "a ?#%.db").string()).value();
  }

  absl::Status Append(const std::vector<JournalRow>& rows,
                      const std::optional<Snapshot>& snapshot = {}) {
    return store_->Append(kKey, rows, snapshot, 0);
  }

  uint64_t Revision() { return store_->FindCity("city").value().revision; }

  const std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / ("citygen-store-" + std::to_string(getpid()));
  std::unique_ptr<Store> store_;
};

TEST_F(StoreTest, KeepsAnyBytesAcrossAReopening) {
  const std::string bytes("'\0\xff$1;--", 8);
  ASSERT_TRUE(Append({{2, bytes, bytes, bytes}, {3, "ann", "", ""}}).ok());
  Reopen();
  const JournalRow row = store_->FindRequest(kKey, bytes, bytes).value().value_or(JournalRow());
  EXPECT_EQ(row.revision, 2);
  EXPECT_EQ(row.record, bytes);
  EXPECT_EQ(store_->ReadJournal(kKey, 1, 9).value().size(), 2);
  EXPECT_EQ(Revision(), 3);
}

TEST_F(StoreTest, TakesOnlyTheNextRevision) {
  EXPECT_TRUE(absl::IsAborted(Append({{3, "ann"}})));
  EXPECT_TRUE(Append({{2, "ann"}}).ok());
  EXPECT_TRUE(absl::IsAborted(Append({{2, "bob"}})));
  EXPECT_EQ(store_->ReadJournal(kKey, 2, 2).value().at(0).author, "ann");
}

TEST_F(StoreTest, AppendsWholeOrNotAtAll) {
  EXPECT_FALSE(Append({{2, "ann", "same"}, {3, "ann", "same"}}).ok());
  EXPECT_EQ(Revision(), 1);
  EXPECT_TRUE(store_->ReadJournal(kKey, 1, 9).value().empty());
}

TEST_F(StoreTest, GivesEachRevisionToOneOfThoseWhoRace) {
  std::atomic<int> wins = 0;
  std::vector<std::thread> racers(8);
  for (std::thread& racer : racers) {
    racer = std::thread([&] {
      for (uint64_t revision = 2; revision <= 50; ++revision) {
        const absl::Status status = Append({{revision, "ann"}});
        EXPECT_TRUE(status.ok() || absl::IsAborted(status)) << status;
        wins += status.ok() ? 1 : 0;
      }
    });
  }
  for (std::thread& racer : racers) racer.join();
  EXPECT_EQ(wins, 49);
  EXPECT_EQ(Revision(), 50);
}

TEST_F(StoreTest, FindsSnapshotsAndAuthorsAtOrBeforeARevision) {
  ASSERT_TRUE(Append({{2, "ann"}, {3, "bob"}, {4, "ann"}}, Snapshot{4, "second"}).ok());
  EXPECT_EQ(store_->ReadSnapshot(kKey, 3).value().record, "first");
  EXPECT_EQ(store_->ReadSnapshot(kKey, 4).value().record, "second");
  EXPECT_EQ(store_->FindLastBy(kKey, "ann", 3).value().value_or(JournalRow()).revision, 2);
  EXPECT_FALSE(store_->FindLastBy(kKey, "bob", 2).value().has_value());
  EXPECT_EQ(store_->ReadJournal(kKey, 2, 4, "ann").value().size(), 2);
}

TEST_F(StoreTest, RefusesATakenIdAndACityTooMany) {
  EXPECT_TRUE(absl::IsAlreadyExists(store_->CreateCity({.id = "city", .key = CityKey{8}}, "", 9)));
  EXPECT_TRUE(absl::IsOutOfRange(store_->CreateCity({.id = "more", .key = CityKey{8}}, "", 1)));
  EXPECT_EQ(store_->CountCities().value(), 1);
}

TEST_F(StoreTest, DeletesACityWithItsHistory) {
  ASSERT_TRUE(Append({{2, "ann"}}).ok());
  ASSERT_TRUE(store_->DeleteCity(store_->FindCity("city").value()).ok());
  EXPECT_TRUE(absl::IsNotFound(Append({{3, "ann"}})));
  EXPECT_TRUE(absl::IsNotFound(store_->ReadSnapshot(kKey, 2).status()));
  EXPECT_TRUE(store_->ReadJournal(kKey, 1, 9).value().empty());
}

TEST_F(StoreTest, KeepsAssetsOfAnySize) {
  for (const size_t size : {0, 1, 1 << 20, (2 << 20) + 1}) {
    std::string bytes(size, 0);
    for (size_t i = 0; i < size; ++i) bytes[i] = static_cast<char>(i % 251);
    const std::string name = std::to_string(size);
    ASSERT_TRUE(store_->PutAsset(name, bytes).ok());
    ASSERT_TRUE(store_->PutAsset(name, bytes).ok());
    EXPECT_TRUE(store_->ReadAsset(name).value() == bytes) << size;
  }
  EXPECT_TRUE(absl::IsNotFound(store_->ReadAsset("absent").status()));
}

TEST(DescribeStore, LeavesOutPasswords) {
  EXPECT_EQ(DescribeStore("postgresql://ann:p@ss@db/cities"), "postgresql://db/cities");
  EXPECT_EQ(DescribeStore("postgresql://db/cities?password=secret"), "postgresql://db/cities");
  EXPECT_EQ(DescribeStore("postgresql://db?password=se@cret"), "postgresql://");
}

}  // namespace
}  // namespace citygen::server
