// Targets for what a store holds, and for edits.

#include "core/city/edit_outcome.h"
#include "tests/fuzz/target.h"
#include "tests/support/random_city.h"

namespace citygen::fuzz {
namespace {

constexpr CityLimits kSmall = {200, 400, 20'000, 10'000};
constexpr int kSeedsOfEachKind = 12;

// The first byte of an input picks one.
const std::vector<CityModel>& Starts() {
  static const std::vector<CityModel> starts = [] {
    v1::City endless;
    endless.mutable_infinite_layout();
    return std::vector{CityModel::Load(RandomCity(Key(1), 500), NoAssets()).value(),
                       CityModel::Load(endless, NoAssets()).value()};
  }();
  return starts;
}

const CityModel* Parse(std::string_view bytes, google::protobuf::Message& message) {
  const google::protobuf::LogSilencer quiet;
  if (bytes.empty() || !message.ParseFromArray(bytes.data() + 1, bytes.size() - 1)) return nullptr;
  return &Starts()[bytes[0] & 1];
}

bool AreSame(const CityModel& a, const CityModel& b) {
  return a.ToProto().SerializeAsString() == b.ToProto().SerializeAsString();
}

void RequireReloads(const CityModel& model) {
  const auto reloaded = CityModel::Load(model.ToProto(), NoAssets(), CityLimits::None());
  Require(reloaded.ok() && AreSame(*reloaded, model), "a saved document loads unchanged");
}

// Calls `make` with each start, some edits that apply to it one by one, and what came of the last.
template <typename Make>
std::vector<std::string> SeedsFromHistories(Make make) {
  std::vector<std::string> seeds;
  for (int i = 0; i < kSeedsOfEachKind; ++i) {
    const CityModel& start = Starts()[i % 2];
    std::vector<v1::Edit> edits;
    CityModel model = start;
    for (int attempt = 0; edits.size() < 3; ++attempt) {
      const v1::Edit edit = RandomEdit(Key(i).With(attempt), model, Box{{0, 0}, {0, 0}}.Grown(400));
      const auto outcome = model.Apply({&edit, 1}, NoAssets(), {kSmall});
      if (!outcome.ok()) continue;
      model = outcome->model;
      edits.push_back(edit);
    }
    seeds.push_back(static_cast<char>(i % 2) + make(edits, start.Apply(edits, NoAssets()).value()));
  }
  return seeds;
}

std::vector<std::string> SnapshotSeeds() {
  return SeedsFromHistories([](const auto&, const EditOutcome& outcome) {
    return outcome.model.ToProto().SerializeAsString();
  });
}

bool ReadSnapshot(std::string_view bytes) {
  v1::City city;
  if (Parse(bytes, city) == nullptr) return false;
  const auto model = CityModel::Load(city, NoAssets(), kSmall);
  if (model.ok()) RequireReloads(*model);
  return model.ok();
}

std::vector<std::string> JournalSeeds() {
  return SeedsFromHistories(
      [](const auto&, const EditOutcome& outcome) { return outcome.change.SerializeAsString(); });
}

bool ReadJournal(std::string_view bytes) {
  v1::CityChange change;
  const CityModel* start = Parse(bytes, change);
  if (start == nullptr) return false;
  const auto model = start->Replay(change, NoAssets());
  if (model.ok()) model->Revert(change, NoAssets(), kSmall).IgnoreError();
  return model.ok();
}

std::vector<std::string> EditSeeds() {
  return SeedsFromHistories([](const std::vector<v1::Edit>& edits, const EditOutcome&) {
    v1::EditBatch batch;
    batch.mutable_edits()->Add(edits.begin(), edits.end());
    return batch.SerializeAsString();
  });
}

bool ReadEdits(std::string_view bytes) {
  v1::EditBatch batch;
  const CityModel* start = Parse(bytes, batch);
  if (start == nullptr) return false;
  CityModel model = *start;
  bool all = true;
  for (const v1::Edit& edit : batch.edits()) {
    const auto outcome = model.Apply({&edit, 1}, NoAssets(), {kSmall});
    all = all && outcome.ok();
    if (!outcome.ok()) continue;
    const auto replayed = model.Replay(outcome->change, NoAssets());
    Require(replayed.ok() && AreSame(*replayed, outcome->model), "the journal repeats an edit");
    Require(outcome->model.Revert(outcome->change, NoAssets()).ok(), "the last edit can be undone");
    model = outcome->model;
  }
  RequireReloads(model);
  return all;
}

}  // namespace

const Target kSnapshot = {"snapshot", SnapshotSeeds, ReadSnapshot};
const Target kJournal = {"journal", JournalSeeds, ReadJournal};
const Target kEdits = {"edits", EditSeeds, ReadEdits};

}  // namespace citygen::fuzz
