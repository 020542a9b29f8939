#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <thread>

#include "core/generator/generator.h"
#include "server/history/journal.h"
#include "tests/server/session/test_server.h"
#include "tests/support/random_city.h"

namespace citygen::server {
namespace {

class SessionTest : public testing::Test {
 protected:
  void Create(TestServer& server, const v1::City& city) {
    const CityModel model = CityModel::Load(city, NoAssets()).value();
    ASSERT_TRUE(server.cities.Create("city", "ann", "", model.ToProto()).ok());
  }

  // Makes one revision, and returns its number.
  uint64_t EditAtRandom(TestServer& server) {
    const CityModel model = server.At(0).model;
    while (true) {
      const v1::Edit edit =
          RandomEdit(Key(5).With(++attempts_), model, Box{{0, 0}, {0, 0}}.Grown(400));
      if (const auto receipt = server.Submit({.edits = {edit}}).get(); receipt.ok()) {
        return receipt->revision;
      }
    }
  }

  const std::unique_ptr<Store> store_ = Store::Open(":memory:").value();
  int attempts_ = 0;
};

v1::Edit SetSeed(uint64_t seed) {
  v1::Edit edit;
  edit.mutable_set_seed()->set_seed(seed);
  return edit;
}

v1::Edit MoveOfANode(const CityModel& model) {
  const v1::Node node = model.ToProto().nodes(0);
  v1::Edit edit;
  edit.mutable_move_node()->set_id(node.id());
  edit.mutable_move_node()->set_x(node.x() + 1);
  edit.mutable_move_node()->set_y(node.y());
  return edit;
}

void ExpectAFreshBuild(const TestWatcher& watcher, const CityModel& model) {
  const ThreadPool pool;
  const auto build = Generator(pool).Build(model);
  std::map<std::string, uint64_t> chunks;
  for (const ChunkPtr& chunk : build->Chunks()) chunks[chunk->info().id()] = chunk->info().hash();
  EXPECT_EQ(watcher.chunks, chunks);
  const v1::CityCounts& counts = watcher.commit.counts();
  EXPECT_EQ(counts.chunks(), build->counts().chunks);
  EXPECT_EQ(counts.triangles(), build->counts().triangles);
  EXPECT_EQ(counts.buildings(), build->counts().buildings);
}

TEST_F(SessionTest, AWatcherOfTheWholeCityHoldsAFreshBuildWhateverTheBudget) {
  for (const uint64_t budget : {1 << 30, 1 << 20}) {
    TestServer server(*store_, {.memory_budget = budget});
    Create(server, RandomCity(Key(budget), 600));
    TestWatcher& steady = server.Watch();
    TestWatcher& lagging = server.Watch();
    uint64_t revision = 0;
    for (int i = 0; i < 6; ++i) {
      revision = EditAtRandom(server);
      ASSERT_TRUE(steady.Reach(revision).ok());
      ExpectAFreshBuild(steady, server.At(0).model);
    }
    ASSERT_TRUE(lagging.Reach(revision).ok());
    EXPECT_EQ(lagging.chunks, steady.chunks);
    ASSERT_TRUE(server.cities.Delete("city").ok());
    EXPECT_TRUE(absl::IsNotFound(steady.Reach(revision + 1)));
  }
}

TEST_F(SessionTest, WatchersOfOneViewAreSentTheSameBytesOfAMove) {
  TestServer server(*store_);
  Create(server, RandomCity(Key(1), 400));
  v1::WatchCityRequest request;
  request.add_layers(v1::LAYER_PRIMARY_ROADS);
  TestWatcher& first = server.Watch(request);
  TestWatcher& second = server.Watch(request);
  ASSERT_TRUE(first.Reach(1).ok() && second.Reach(1).ok());
  ASSERT_TRUE(server.Submit({.edits = {MoveOfANode(server.At(0).model)}}).get().ok());
  ASSERT_TRUE(first.Reach(2).ok() && second.Reach(2).ok());
  EXPECT_GT(first.sent, 0);
  EXPECT_EQ(first.last.pieces[0].owner, second.last.pieces[0].owner);
}

TEST_F(SessionTest, AWatcherThatResumesAfterARestartGetsOnlyWhatDiffers) {
  v1::WatchCityRequest request;
  std::map<std::string, uint64_t> held;
  {
    TestServer server(*store_);
    Create(server, RandomCity(Key(2)));
    TestWatcher& watcher = server.Watch();
    ASSERT_TRUE(watcher.Reach(1).ok());
    request.set_resume_token(watcher.commit.resume_token());
    held = watcher.chunks;
    ASSERT_TRUE(server.Submit({.edits = {MoveOfANode(server.At(0).model)}}).get().ok());
  }
  TestServer server(*store_);
  for (int i = 0; i < 2; ++i) {
    TestWatcher& watcher = server.Watch(request);
    watcher.chunks = held;
    ASSERT_TRUE(watcher.Reach(2).ok());
    ExpectAFreshBuild(watcher, server.At(0).model);
    EXPECT_THAT(watcher.sent, testing::AllOf(testing::Gt(0), testing::Lt(held.size() / 2)));
  }
}

TEST_F(SessionTest, EveryRevisionIsReadBackAsItWas) {
  v1::City endless;
  endless.mutable_infinite_layout();
  for (const v1::City& city : {RandomCity(Key(3), 600), endless}) {
    std::vector<std::string> documents;
    {
      TestServer server(*store_);
      Create(server, city);
      do {
        documents.push_back(server.At(0).model.ToProto().SerializeAsString());
      } while (EditAtRandom(server) < 30);
    }
    TestServer server(*store_);
    for (uint64_t revision = 1; revision <= documents.size(); ++revision) {
      EXPECT_EQ(server.At(revision).model.ToProto().SerializeAsString(), documents[revision - 1]);
      const absl::Status read = server.Call([&](Session& session, Job& job) -> absl::Status {
        ASSIGN_OR_RETURN(const auto document, session.DocumentAt(revision, job));
        EXPECT_EQ(document.city.SerializeAsString(), documents[revision - 1]) << revision;
        return absl::OkStatus();
      });
      EXPECT_EQ(read, absl::OkStatus());
    }
    ASSERT_TRUE(server.cities.Delete("city").ok());
  }
}

// Settings that cannot be loaded show whether they were visited on the way.
TEST_F(SessionTest, SettingsThatWereReplacedAreNeverLoaded) {
  TestServer server(*store_);
  Create(server, RandomCity(Key(4), 400));
  const Version first = server.At(0);
  v1::City unloadable = first.model.settings();
  unloadable.mutable_terrain()->mutable_height_map()->mutable_file()->set_path("missing.png");
  v1::City last = first.model.settings();
  last.mutable_cell_defaults()->set_preset("park");
  std::vector<v1::Revision> revisions(2);
  for (const int i : {0, 1}) {
    revisions[i].set_revision(2 + i);
    auto& settings = *revisions[i].mutable_change()->mutable_settings();
    *settings.mutable_before() = i == 0 ? first.model.settings() : unloadable;
    *settings.mutable_after() = i == 0 ? unloadable : last;
  }
  EXPECT_FALSE(Advance(first, std::span(revisions).first(1), NoAssets()).ok());
  const absl::StatusOr<Version> advanced = Advance(first, revisions, NoAssets());
  ASSERT_EQ(advanced.status(), absl::OkStatus());
  EXPECT_EQ(advanced->model.settings().cell_defaults().preset(), "park");

  std::swap(*revisions[0].mutable_change(), *revisions[1].mutable_change());
  EXPECT_TRUE(absl::IsDataLoss(Advance(first, revisions, NoAssets()).status()));
}

TEST_F(SessionTest, AReplicaOutlivesAnExceptionWhileItCatchesUp) {
  TestServer server(*store_);
  Create(server, RandomCity(Key(4), 400));
  std::atomic<int> shown = 0;
  const auto replica = std::make_shared<Sequencer>(
      server.context, Sequencer::Head{store_->FindCity("city").value(), server.At(0)}, 0,
      Sequencer::Observer{[](auto...) {},
                          [&](auto&&...) {
                            if (++shown == 1) throw std::bad_alloc();
                          }});
  for (int i = 0; i < 10; ++i) EditAtRandom(server);
  replica->Refresh();
  while (replica->head().version.revision < 11) {
    replica->Tick(Clock::now());
    std::this_thread::yield();
  }
  EXPECT_EQ(shown, 2);
  EXPECT_EQ(replica->head().version.model.ToProto().SerializeAsString(),
            server.At(0).model.ToProto().SerializeAsString());
}

// So long that the tests would time out if it ran to its end.
std::vector<v1::Edit> EndlessBatch() {
  std::vector<v1::Edit> edits;
  for (uint64_t seed = 0; seed < 200'000; ++seed) edits.push_back(SetSeed(seed));
  return edits;
}

v1::City HillyCity() {
  v1::City city = RandomCity(Key(6), 3000);
  city.mutable_terrain()->mutable_hills()->set_height(20);
  return city;
}

TEST_F(SessionTest, ALongBatchStopsWhenItsCityIsDeleted) {
  TestServer server(*store_);
  Create(server, HillyCity());
  auto receipt = server.Submit({.edits = EndlessBatch()});
  while (server.context.scheduler.memory().reserved() == 0) std::this_thread::yield();
  ASSERT_TRUE(server.cities.Delete("city").ok());
  EXPECT_TRUE(absl::IsNotFound(receipt.get().status()));
}

TEST_F(SessionTest, ALongBatchStopsWhenItsCallerHasGoneAndAShortOneDoesNot) {
  TestServer server(*store_);
  Create(server, HillyCity());
  const auto gone = std::make_shared<std::atomic<bool>>(true);
  auto slow = server.Submit({.edits = EndlessBatch(), .gone = gone});
  auto quick = server.Submit({.edits = {MoveOfANode(server.At(0).model)}, .gone = gone});
  EXPECT_TRUE(absl::IsCancelled(slow.get().status()));
  EXPECT_EQ(quick.get().value().revision, 2);
}

}  // namespace
}  // namespace citygen::server
