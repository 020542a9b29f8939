#include "server/resources/scheduler.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <future>
#include <latch>
#include <random>
#include <thread>

#include "core/base/status_macros.h"

namespace citygen::server {
namespace {

constexpr uint64_t kBudget = 1 << 20;

struct Posted {
  JobPtr job;
  std::future<absl::Status> result;
};

class SchedulerTest : public testing::Test {
 protected:
  explicit SchedulerTest(size_t threads = 64) : scheduler_(kBudget, threads) {}

  Posted Post(const std::string& city, Lane lane, Job::Work work) {
    const auto result = std::make_shared<std::promise<absl::Status>>();
    std::future<absl::Status> future = result->get_future();
    return {scheduler_.QueueOf(city)->Post(
                lane, std::move(work),
                [result](const absl::Status& status) { result->set_value(status); }),
            std::move(future)};
  }

  // Returns once the job has the memory, which it keeps until it is stopped.
  Posted Occupy(const std::string& city, Lane lane, uint64_t bytes) {
    const auto begun = std::make_shared<std::latch>(1);
    Posted posted = Post(city, lane, [bytes, begun](Job& job) {
      RETURN_IF_ERROR(job.Reserve(bytes));
      begun->count_down();
      while (!job.stopped()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
      return job.status();
    });
    begun->wait();
    return posted;
  }

  // Returns once the job is waiting.
  Posted Await(const std::string& city, Lane lane, uint64_t bytes) {
    const size_t before = scheduler_.memory().waiting();
    Posted posted = Post(city, lane, [bytes](Job& job) { return job.Reserve(bytes); });
    while (scheduler_.memory().waiting() == before) std::this_thread::yield();
    return posted;
  }

  void TearDown() override {
    scheduler_.Stop(absl::CancelledError());
    scheduler_.Join();
    EXPECT_EQ(scheduler_.memory().reserved(), 0);
  }

  Scheduler scheduler_;
};

absl::Status Nothing(Job& /*job*/) { return absl::OkStatus(); }

TEST_F(SchedulerTest, ACitysJobsTakeFewThreadsAndHoldUpNoOtherCity) {
  std::latch release(1);
  std::vector<Posted> crowd;
  crowd.reserve(200);
  for (int i = 0; i < 200; ++i) {
    crowd.push_back(Post("crowded", Lane::kSlowCalls, [&](Job&) {
      release.wait();
      return absl::OkStatus();
    }));
  }
  EXPECT_TRUE(Post("other", Lane::kSlowCalls, Nothing).result.get().ok());
  EXPECT_TRUE(Post("crowded", Lane::kEdits, Nothing).result.get().ok());
  EXPECT_EQ(scheduler_.waiting(Lane::kSlowCalls), 196);
  release.count_down();
  for (Posted& posted : crowd) EXPECT_TRUE(posted.result.get().ok());
}

TEST_F(SchedulerTest, TheGeometryLaneKeepsItsOrderWhileAJobWaitsForMemory) {
  const Posted hog = Occupy("other", Lane::kGeometry, kBudget);
  Await("city", Lane::kGeometry, kBudget / 2);
  std::vector<int> order;
  for (int i = 0; i < 3; ++i) {
    Post("city", Lane::kGeometry, [&order, i](Job&) {
      order.push_back(i);
      return absl::OkStatus();
    });
  }
  hog.job->Stop(absl::CancelledError());
  Post("city", Lane::kGeometry, Nothing).result.wait();
  EXPECT_THAT(order, testing::ElementsAre(0, 1, 2));
}

class OneThreadTest : public SchedulerTest {
 protected:
  OneThreadTest() : SchedulerTest(1) {}
};

TEST_F(OneThreadTest, AJobThatWaitsHoldsNoThread) {
  MemoryBudget::Holding full(scheduler_.memory());
  full.Set(kBudget);
  Posted for_memory = Await("a", Lane::kEdits, kBudget / 2);
  int attempts = 0;
  Posted for_another = Post("b", Lane::kEdits, [&](Job& job) {
    return ++attempts == 1 ? job.Suspend() : absl::OkStatus();
  });
  EXPECT_TRUE(Post("b", Lane::kEdits, Nothing).result.get().ok());
  EXPECT_EQ(attempts, 1);

  for_another.job->Resume();
  EXPECT_TRUE(for_another.result.get().ok());
  full.Set(0);
  scheduler_.memory().Grant(/*overdue=*/true);
  EXPECT_TRUE(for_memory.result.get().ok());
}

TEST_F(SchedulerTest, AStoppedJobEndsWithTheReasonWhateverItWasDoing) {
  std::vector<Posted> jobs;
  jobs.push_back(Occupy("city", Lane::kEdits, kBudget));
  jobs.push_back(Post("city", Lane::kEdits, Nothing));
  jobs.push_back(Await("city", Lane::kSlowCalls, kBudget));
  jobs.push_back(Post("city", Lane::kQuickCalls, [](Job& job) { return job.Suspend(); }));
  JobGroup group;
  for (size_t i = jobs.size(); i-- > 0;) group.Add(*jobs[i].job);
  EXPECT_TRUE(group.wanted());
  group.Stop(absl::NotFoundError("deleted"));
  EXPECT_FALSE(group.wanted());
  for (Posted& posted : jobs) EXPECT_EQ(posted.result.get(), absl::NotFoundError("deleted"));
}

TEST_F(SchedulerTest, NothingRunsOnceTheSchedulerHasStopped) {
  scheduler_.Stop(absl::UnavailableError("stopping"));
  EXPECT_TRUE(absl::IsUnavailable(Post("new", Lane::kEdits, Nothing).result.get()));
}

TEST_F(SchedulerTest, AnExceptionEndsOnlyItsJob) {
  const auto fail = [](Job&) -> absl::Status { throw std::runtime_error("broken"); };
  EXPECT_EQ(Post("city", Lane::kEdits, fail).result.get(), absl::InternalError("broken"));
  EXPECT_TRUE(Post("city", Lane::kEdits, Nothing).result.get().ok());
}

TEST_F(SchedulerTest, JobsThatFitTheBudgetNeverPassItTogether) {
  std::mt19937 random(1);
  std::atomic<uint64_t> most = 0;
  std::vector<Posted> jobs;
  for (int i = 0; i < 300; ++i) {
    const uint64_t bytes = kBudget / 4 + random() % (kBudget * 3 / 4);
    const auto lane = static_cast<Lane>(random() % kLaneCount);
    jobs.push_back(Post(std::to_string(random() % 20), lane, [&, bytes](Job& job) {
      RETURN_IF_ERROR(job.Reserve(bytes / 2));
      RETURN_IF_ERROR(job.Reserve(bytes));
      most = std::max(most.load(), scheduler_.memory().reserved());
      return absl::OkStatus();
    }));
  }
  for (Posted& posted : jobs) EXPECT_TRUE(posted.result.get().ok());
  EXPECT_THAT(most.load(), testing::AllOf(testing::Gt(kBudget / 2), testing::Le(kBudget)));
}

TEST_F(SchedulerTest, AFullBudgetAdmitsSmallJobsAndThenOneLargeOneAtATime) {
  MemoryBudget& memory = scheduler_.memory();
  const Posted hog = Occupy("a", Lane::kSlowCalls, kBudget);
  const auto small = [&](Job& job) { return job.Reserve(memory.small_job()); };
  EXPECT_TRUE(Post("b", Lane::kSlowCalls, small).result.get().ok());

  Posted vast = Await("b", Lane::kSlowCalls, 3 * kBudget);
  memory.Grant(/*overdue=*/true);
  EXPECT_EQ(memory.waiting(), 1);
  hog.job->Stop(absl::CancelledError());
  while (memory.reserved() > 0) std::this_thread::yield();
  EXPECT_GT(memory.Shortfall(), 2 * kBudget);
  memory.Grant(/*overdue=*/true);
  EXPECT_TRUE(vast.result.get().ok());
}

int CoresOfThisThread() {
  cpu_set_t cores;
  sched_getaffinity(0, sizeof(cores), &cores);
  return CPU_COUNT(&cores);
}

TEST(ProcessorShareTest, ABusyCityLeavesCoresFreeOnlyWhileAnotherIsEdited) {
  const int all = CoresOfThisThread();
  if (all == 1) GTEST_SKIP() << "one core cannot be shared out";
  using enum ProcessorShare::Role;
  ProcessorShare share;
  const auto busy = std::make_shared<ProcessorShare::Usage>();
  const auto other = std::make_shared<ProcessorShare::Usage>();
  const auto cores_of_other = [&](ProcessorShare::Role role) {
    return std::async(std::launch::async,
                      [&] {
                        share.Enter(other, role);
                        const int cores = CoresOfThisThread();
                        share.Leave();
                        return cores;
                      })
        .get();
  };
  share.Enter(busy, kUrgentJob);
  while (busy->debt < 0.06) share.Tick();
  EXPECT_EQ(CoresOfThisThread(), all);
  EXPECT_EQ(cores_of_other(kJob), all);
  EXPECT_EQ(CoresOfThisThread(), all);

  EXPECT_EQ(cores_of_other(kUrgentJob), all);
  EXPECT_EQ(CoresOfThisThread(), all - std::max(1, all / 4));
  share.Leave();
  EXPECT_EQ(CoresOfThisThread(), all);
}

}  // namespace
}  // namespace citygen::server
