#include "server/store/store.h"

#include <atomic>
#include <thread>

#include "tests/server/store/store_fixture.h"

namespace citygen::server {
namespace {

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
  ASSERT_TRUE(store_->DeleteCity("city").ok());
  EXPECT_TRUE(absl::IsNotFound(Append({{3, "ann"}})));
  EXPECT_TRUE(absl::IsNotFound(store_->ReadSnapshot(kKey, 2).status()));
  EXPECT_TRUE(store_->ReadJournal(kKey, 1, 9).value().empty());
  EXPECT_EQ(Rows("citygen_snapshots") + Rows("citygen_discards"), 0);
}

TEST_F(StoreTest, KeepsAssetsOfAnySize) {
  for (const size_t size : {0, 1, 1 << 20, (2 << 20) + 1}) {
    std::string bytes(size, 0);
    for (size_t i = 0; i < size; ++i) bytes[i] = static_cast<char>(i % 251);
    const std::string sha256 = Put(bytes);
    Put(bytes);
    EXPECT_TRUE(store_->assets().Read(sha256).value() == bytes) << size;
    EXPECT_EQ(store_->assets().Renew(sha256).value(), size);
  }
  EXPECT_TRUE(absl::IsNotFound(store_->assets().Read("absent").status()));
}

TEST(DescribeStore, LeavesOutPasswords) {
  EXPECT_EQ(DescribeStore("postgresql://ann:p@ss@db/cities"), "postgresql://db/cities");
  EXPECT_EQ(DescribeStore("postgresql://db/cities?password=secret"), "postgresql://db/cities");
  EXPECT_EQ(DescribeStore("postgresql://db?password=se@cret"), "postgresql://");
}

}  // namespace
}  // namespace citygen::server
