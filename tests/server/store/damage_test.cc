#include "absl/strings/str_cat.h"
#include "server/store/copy.h"
#include "tests/server/store/store_fixture.h"

namespace citygen::server {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

using DamageTest = StoreTest;

std::vector<SqlValue> Spoilings(const SqlValue& value) {
  if (const auto* number = std::get_if<int64_t>(&value)) {
    return {*number ^ 1, *number ^ 8, *number ^ (int64_t{1} << 40), *number ^ INT64_MIN,
            *number == 0 ? int64_t{-1} : int64_t{0}};
  }
  const std::string& bytes = std::get<Blob>(value).bytes;
  std::string flipped = bytes;
  flipped[flipped.size() / 2] ^= 4;
  return {Blob{flipped}, Blob{bytes.substr(0, bytes.size() - 1)}, Blob{bytes + '\0'}, Blob{}};
}

TEST_F(DamageTest, NoChangeToAnyFieldIsServedOrMissedByVerify) {
  const std::string file = "heights";
  const std::string sha256 = Sha256Of(file);
  // All that a reader can learn, or the first error.
  const auto read = [&]() -> absl::StatusOr<std::string> {
    const auto city = store_->FindCity("town");
    if (!city.ok()) return city.status();
    const auto snapshot = store_->ReadSnapshot(city->key, 1);
    const auto rows = store_->ReadJournal(city->key, 2, city->revision);
    const auto asset = store_->assets().Read(sha256);
    for (const absl::Status& status : {snapshot.status(), rows.status(), asset.status()}) {
      if (!status.ok()) return status;
    }
    if (rows->size() != city->revision - 1) return absl::DataLossError("a gap");
    std::string all = absl::StrCat(city->creator, city->request_id, city->create_micros,
                                   snapshot->revision, snapshot->record, *asset);
    for (const JournalRow& row : *rows) {
      absl::StrAppend(&all, row.revision, row.author, row.request_id, row.record);
    }
    return all;
  };
  Put(file);
  const CityKey key{100};
  ASSERT_TRUE(store_->CreateCity({"town", key, 1, "ann", "made", 5, 5}, "start", 9).ok());
  for (const uint64_t revision : {2, 3, 4}) {
    const JournalRow row = {revision, "bob", absl::StrCat("id", revision), "moved"};
    ASSERT_TRUE(store_->Append(key, {&row, 1}, {}, 6).ok());
  }
  const std::string truth = read().value();

  struct Place {
    const char* table;
    const char* where;  // It holds whatever is spoiled.
    std::vector<const char*> columns;
  };
  const Place places[] = {
      {"cities",
       "update_micros = 6",
       {"id", "city", "revision", "creator", "request_id", "create_micros", "first_revision",
        "checksum"}},
      {"snapshots", "create_micros = 5", {"city", "revision", "record", "checksum"}},
      {"snapshots", "city = 100", {"create_micros"}},
      {"journal",
       "revision NOT IN (2, 3)",
       {"city", "revision", "author", "request_id", "record", "checksum"}},
      {"assets", "true", {"size"}},
      {"asset_parts", "true", {"part", "data"}}};
  for (const Place& place : places) {
    for (const char* column : place.columns) {
      const std::string table = absl::StrCat("citygen_", place.table);
      const std::string where = absl::StrCat(" WHERE ", place.where);
      const std::string set = absl::StrCat("UPDATE ", table, " SET ", column, " = $1", where);
      const SqlValue sound = Sql(absl::StrCat("SELECT ", column, " FROM ", table, where)).at(0)[0];
      for (const SqlValue& spoiled : Spoilings(sound)) {
        SCOPED_TRACE(absl::StrCat(table, ".", column, " = ", ToNumber(spoiled)));
        Sql(set, {spoiled});
        EXPECT_FALSE(read().ok());
        EXPECT_FALSE(Faults().empty());
        Sql(set, {sound});
      }
    }
  }
  EXPECT_EQ(read().value(), truth);
  EXPECT_THAT(Faults(), IsEmpty());
}

TEST_F(DamageTest, EveryWayToARecordChecksIt) {
  GrowTo(3);
  Sql("UPDATE citygen_journal SET record = $1 WHERE revision = 3", {Blob{"other"}});
  EXPECT_TRUE(absl::IsDataLoss(store_->ReadJournal(kKey, 2, 3, "ann").status()));
  EXPECT_TRUE(absl::IsDataLoss(store_->FindRequest(kKey, "ann", "request 3").status()));
  EXPECT_TRUE(absl::IsDataLoss(store_->FindLastBy(kKey, "ann", 3).status()));
  EXPECT_TRUE(store_->ReadJournal(kKey, 2, 2).ok());
}

TEST_F(DamageTest, AnEarlierSnapshotStandsInForADamagedOne) {
  GrowTo(5);
  GrowTo(9);
  Sql("UPDATE citygen_snapshots SET record = $1 WHERE revision = 9", {Blob{"other"}});
  EXPECT_EQ(store_->ReadSnapshot(kKey, 9).value().revision, 5);
  EXPECT_THAT(Faults(), ElementsAre("city \"city\": the snapshot of revision 9 is damaged"));
}

TEST_F(DamageTest, VerifySaysWhichRevisionsAreLost) {
  for (const uint64_t revision : {10, 20, 30}) GrowTo(revision);
  Sql("DELETE FROM citygen_journal WHERE revision IN (4, 7, 19, 20, 21, 30)");
  EXPECT_THAT(
      Faults(),
      ElementsAre(HasSubstr("damaged at revision 4"), HasSubstr("damaged at revision 7"),
                  HasSubstr("damaged at revisions 19 to 21"), HasSubstr("damaged at revision 30"),
                  HasSubstr("revisions 4 to 9 cannot be read"),
                  HasSubstr("revision 19 cannot be read"),
                  HasSubstr("revisions 21 to 29 cannot be read")));
}

TEST_F(DamageTest, ACityWhoseRecordIsDamagedIsListedAndCanBeDeleted) {
  Sql("UPDATE citygen_cities SET creator = $1", {Blob{"somebody"}});
  const CityRecord listed = store_->ListCities("", 9).value().at(0);
  EXPECT_EQ(listed.id + listed.creator, "city");
  EXPECT_TRUE(store_->DeleteCity("city").ok());
  EXPECT_THAT(Faults(), IsEmpty());
}

TEST_F(DamageTest, StoringAnAssetAgainMendsIt) {
  const std::string file((2 << 20) + 5, 'x');
  ASSERT_TRUE(Append({{2, "ann", "", Naming(Put(file))}}).ok());
  for (const char* damage : {"UPDATE citygen_asset_parts SET data = substr(data, 2) WHERE part = 1",
                             "DELETE FROM citygen_asset_parts WHERE part = 0",
                             "UPDATE citygen_assets SET size = 9", "DELETE FROM citygen_assets"}) {
    SCOPED_TRACE(damage);
    Sql(damage);
    EXPECT_FALSE(store_->assets().Renew(Sha256Of(file)).ok());
    EXPECT_THAT(Faults(), ElementsAre(HasSubstr("upload it again. Named by \"city\"")));
    EXPECT_TRUE(store_->assets().Read(Put(file)).value() == file);
    EXPECT_THAT(Faults(), IsEmpty());
  }
}

TEST_F(DamageTest, ACopyHasTheSameFaultsAndNoOthers) {
  GrowTo(5);
  GrowTo(9);
  Sql("UPDATE citygen_journal SET record = $1 WHERE revision = 3", {Blob{"other"}});
  Sql("UPDATE citygen_journal SET checksum = 0 WHERE revision = 9");
  const auto copy = Store::Open(":memory:", OpenMode::kFill).value();
  ASSERT_TRUE(CopyStore(store_->tables(), copy->tables()).ok());
  EXPECT_EQ(Faults().size(), 3);
  EXPECT_EQ(Verify(copy->tables()).value().faults, Faults());
}

}  // namespace
}  // namespace citygen::server
