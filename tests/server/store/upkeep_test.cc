#include "server/store/upkeep.h"

#include <atomic>
#include <thread>

#include "server/store/asset_uses.h"
#include "tests/server/store/store_fixture.h"

namespace citygen::server {
namespace {

constexpr int64_t kDay = int64_t{24} * 3600 * 1'000'000;

class UpkeepTest : public StoreTest {
 protected:
  void KeepUp(const Retention& retention, int64_t day = 100) {
    ASSERT_EQ(Upkeep(store_->tables(), retention).Run(day * kDay), absl::OkStatus());
  }

  uint64_t First() { return store_->FindCity("city").value().first_revision; }
  bool Has(const std::string& sha256) { return store_->assets().Read(sha256).ok(); }

  void AppendAsFormat1(const std::string& record) {
    const SqlValue revision = Number(Revision() + 1);
    Sql("INSERT INTO citygen_journal (city, revision, author, request_id, record)"
        " VALUES ($1, $2, $3, $3, $4)",
        {Number(kKey), revision, Blob{}, Blob{record}});
    Sql("UPDATE citygen_cities SET revision = $1", {revision});
  }
};

TEST_F(UpkeepTest, RemovesNothingUnlessAsked) {
  const std::string sha256 = Put("unused");
  GrowTo(10);
  for (const int64_t day : {100, 9000}) KeepUp({}, day);
  EXPECT_EQ(First(), 1);
  EXPECT_TRUE(Has(sha256));
}

TEST_F(UpkeepTest, KeepsAtLeastTheRevisionsAskedFor) {
  for (const uint64_t revision : {10, 20, 30}) GrowTo(revision);
  KeepUp({.revisions = 22});
  EXPECT_EQ(First(), 1);
  KeepUp({.revisions = 12});
  EXPECT_EQ(First(), 10);
  KeepUp({.revisions = 11});
  EXPECT_EQ(First(), 20);
  EXPECT_EQ(Rows("citygen_journal"), 10);
  EXPECT_EQ(Rows("citygen_snapshots"), 2);
  EXPECT_TRUE(Faults().empty());

  EXPECT_EQ(store_->ReadSnapshot(kKey, 19).status(),
            absl::OutOfRangeError("revision 19 is no longer kept; the city has 20 to 30"));
  EXPECT_TRUE(absl::IsOutOfRange(store_->ReadJournal(kKey, 20, 25, "ann").status()));
  EXPECT_EQ(store_->ReadJournal(kKey, 21, 99).value().size(), 10);
}

TEST_F(UpkeepTest, KeepsWhatEitherRuleKeeps) {
  for (const uint64_t revision : {10, 20, 30}) GrowTo(revision, revision * kDay);
  KeepUp({.revisions = 1, .days = 25}, 40);
  EXPECT_EQ(First(), 10);
  KeepUp({.revisions = 5, .days = 1}, 40);
  EXPECT_EQ(First(), 20);
  KeepUp({.days = 1}, 40);
  EXPECT_EQ(First(), 30);
}

TEST_F(UpkeepTest, NeverPrunesUpToADamagedSnapshot) {
  for (const uint64_t revision : {10, 20}) GrowTo(revision);
  Sql("UPDATE citygen_snapshots SET record = $1 WHERE revision = 20", {Blob{"other"}});
  KeepUp({.revisions = 1});
  EXPECT_EQ(First(), 10);
}

TEST_F(UpkeepTest, FinishesWhatACrashLeft) {
  GrowTo(2500);
  const std::string kept = Put("kept");
  Sql("DELETE FROM citygen_cities");
  Sql("INSERT INTO citygen_discards VALUES ($1)", {Number(kKey)});
  Sql("INSERT INTO citygen_asset_parts VALUES ('stray', 0, $1), ('stray', 1, $1)", {Blob{"x"}});
  Upkeep upkeep(store_->tables(), {});
  ASSERT_TRUE(upkeep.Run(kDay).ok());
  EXPECT_EQ(Rows("citygen_journal") + Rows("citygen_snapshots") + Rows("citygen_discards"), 0);
  EXPECT_EQ(Rows("citygen_asset_parts"), 3);  // It could be an upload under way.
  ASSERT_TRUE(upkeep.Run(kDay).ok());
  EXPECT_EQ(Rows("citygen_asset_parts"), 1);
  EXPECT_TRUE(Has(kept));
}

TEST_F(UpkeepTest, RemovesAnAssetOnlyOnceNoKeptRevisionHasNamedItForLongEnough) {
  const std::string old = Put("old"), current = Put("current"), renewed = Put("renewed");
  ASSERT_TRUE(Append({{2, "ann", "", Naming(old) + Naming(current)}}).ok());
  GrowTo(10, 0, Naming(current));
  KeepUp({.unused_asset_days = 2}, 100);
  ASSERT_TRUE(store_->assets().Renew(renewed).ok());
  KeepUp({.revisions = 1, .unused_asset_days = 2}, 110);
  KeepUp({.unused_asset_days = 2}, 111);
  EXPECT_TRUE(Has(old) && Has(renewed));
  KeepUp({.unused_asset_days = 2}, 112);
  EXPECT_FALSE(Has(old) || Has(renewed));
  EXPECT_TRUE(Has(current));
  EXPECT_EQ(Rows("citygen_asset_parts"), 1);

  ASSERT_TRUE(store_->DeleteCity("city").ok());
  for (const int64_t day : {120, 122}) KeepUp({.unused_asset_days = 2}, day);
  EXPECT_EQ(Rows("citygen_assets") + Rows("citygen_asset_parts") + Rows("citygen_asset_uses"), 0);
}

TEST_F(UpkeepTest, RefusesARevisionWhoseAssetWasRemovedMeanwhile) {
  const std::string named = Naming(Put("file"));
  for (const int64_t day : {100, 102}) KeepUp({.unused_asset_days = 1}, day);
  EXPECT_TRUE(absl::IsFailedPrecondition(Append({{2, "ann", "", named}})));
  EXPECT_TRUE(
      absl::IsFailedPrecondition(store_->CreateCity({.id = "new", .key = CityKey{8}}, named, 9)));
  Put("file");
  EXPECT_TRUE(Append({{2, "ann", "", named}}).ok());
}

TEST_F(UpkeepTest, NoStoredRevisionLosesItsAssetToARemovalThatRacesIt) {
  std::atomic<bool> done = false;
  std::atomic<int64_t> day = 1;
  std::thread remover([&] {
    for (; !done; ++day) {
      EXPECT_TRUE(RemoveUnusedAssets(store_->tables(), day, day, done).ok());
    }
  });
  std::vector<std::string> stored;
  for (int i = 0; i < 60; ++i) {
    const std::string bytes = std::to_string(i), sha256 = Sha256Of(bytes);
    if (!store_->assets().Put(sha256, bytes).ok()) continue;
    for (const int64_t until = day + i % 3; day < until;) std::this_thread::yield();
    const absl::Status status = Append({{stored.size() + 2, "ann", "", Naming(sha256)}});
    EXPECT_TRUE(status.ok() || absl::IsFailedPrecondition(status)) << status;
    if (status.ok()) stored.push_back(sha256);
  }
  done = true;
  remover.join();
  EXPECT_LT(stored.size(), 60);
  for (const std::string& sha256 : stored) EXPECT_TRUE(Has(sha256));
}

TEST_F(UpkeepTest, SealsWhatAnOlderServerWritesAndKeepsItsAssets) {
  const std::string sha256 = Put("file");
  KeepUp({.unused_asset_days = 1}, 100);
  AppendAsFormat1(Naming(sha256));
  GrowTo(600);
  AppendAsFormat1("last");
  EXPECT_EQ(store_->ReadJournal(kKey, 2, 601).value().size(), 600);
  EXPECT_EQ(Verify(store_->tables()).value().unsealed_records, 2);
  ASSERT_TRUE(RemoveUnusedAssets(store_->tables(), 200 * kDay, 199 * kDay, false).ok());
  KeepUp({.unused_asset_days = 1}, 200);
  KeepUp({.unused_asset_days = 1}, 300);
  EXPECT_TRUE(Has(sha256));
  EXPECT_EQ(Verify(store_->tables()).value().unsealed_records, 0);
  Sql("UPDATE citygen_journal SET record = $1, checksum = 0 WHERE revision = 601", {Blob{"x"}});
  EXPECT_TRUE(absl::IsDataLoss(store_->ReadJournal(kKey, 601, 601).status()));
}

TEST(HashesIn, FindsEachHashWhateverIsAroundIt) {
  const std::string a = Sha256Of("a"), b = Sha256Of("b");
  EXPECT_THAT(HashesIn("@@" + a + "0" + Naming(b)), testing::UnorderedElementsAre(a, b));
  EXPECT_TRUE(HashesIn(a + Naming(b.substr(1))).empty());
}

}  // namespace
}  // namespace citygen::server
