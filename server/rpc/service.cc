#include "server/rpc/service.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/layout/make_city.h"
#include "server/base/log.h"
#include "server/base/names.h"
#include "server/base/quota.h"
#include "server/base/resident_memory.h"
#include "server/rpc/access_control.h"
#include "server/rpc/methods.h"

namespace citygen::server {
namespace {

using namespace std::chrono_literals;

absl::Status Stopping() { return absl::UnavailableError("the server is stopping"); }

absl::Status CallerGone() { return absl::CancelledError("the caller has gone"); }

bool AwaitUpTo(double seconds, const std::function<bool()>& condition) {
  for (const Clock::time_point start = Clock::now(); !condition();
       std::this_thread::sleep_for(10ms)) {
    if (SecondsSince(start) >= seconds) return false;
  }
  return true;
}

// Prometheus sees no rise in the event that makes a series, and these are the rare ones.
void StartAtZero(Metrics& metrics) {
  for (const Method& method : Methods()) {
    for (const char* code : {"INTERNAL", "DATA_LOSS"}) {
      metrics.Add(Counter::kRpcs, 0, {method.name, code});
    }
  }
  for (const LimitSpec& spec : LimitSpecs()) metrics.Add(Counter::kRefusals, 0, {spec.flag});
  metrics.Add(Counter::kRefusals, 0, {"memory-budget"});
  for (const std::string_view stage : kStageNames) metrics.Add(Counter::kFallbacks, 0, {stage});
  for (const char* action : {"skipped", "dropped"}) metrics.Add(Counter::kStalls, 0, {action});
  for (const char* reason : {"idle", "memory"}) metrics.Add(Counter::kEvictions, 0, {reason});
}

// Changes and refusals are on record by default; reads only when debugging.
Level LevelOf(const Method& method, const absl::Status& status) {
  if (absl::IsInternal(status) || absl::IsDataLoss(status)) return Level::kError;
  const bool refused = !status.ok() && !absl::IsCancelled(status);
  return refused || method.role > Role::kViewer ? Level::kInfo : Level::kDebug;
}

// What is known of a call by the time that it ends.
struct Account {
  const Method& method;
  Clock::time_point arrived = Clock::now();
  std::string author;
  Subject subject;
};

Lane LaneOf(const Method& method) {
  if (method.pace == Pace::kQuick) return Lane::kQuickCalls;
  return method.pace == Pace::kTransfer ? Lane::kTransfers : Lane::kSlowCalls;
}

}  // namespace

class Service::State {
 public:
  State(Context& context, Access access) : context_(context), access_(std::move(access)) {
    Metrics& metrics = context.metrics;
    metrics.Set(Gauge::kInfo, 1, {CITYGEN_VERSION, absl::StrCat(kGeneratorVersion)});
    metrics.Set(Gauge::kCityBudgetBytes, static_cast<double>(context.settings.memory_budget));
    metrics.Set(Gauge::kChunkCacheBudgetBytes,
                static_cast<double>(context.settings.chunk_cache_budget));
    StartAtZero(metrics);
    Probe();
    Measure();
  }

  ~State() {
    cities_.Close(Stopping());
    context_.scheduler.Join();
  }

  void Handle(const std::shared_ptr<Call>& call) {
    const Method* method = FindMethod(call->method());
    if (method == nullptr) return call->Finish(absl::UnimplementedError(call->method()));
    const auto account = std::make_shared<Account>(Account{*method});
    if (method->pace != Pace::kWatch) ++open_calls_;
    Quota::Place place;
    std::shared_ptr<JobQueue> queue;
    absl::StatusOr<Caller> caller = Admit(*call, *account, place, queue);
    call->OnOutcome(
        [this, account, place](const absl::Status& status) { Settle(*account, status); });
    if (!caller.ok()) return call->Finish(caller.status());
    if (method->pace == Pace::kWatch || method->pace == Pace::kTransfer) {
      access_.Follow(call, *caller, *method);
    }

    auto work = [this, call, account, caller = *std::move(caller),
                 visit = Cities::Visit()](Job& job) mutable -> absl::Status {
      const auto stop = [running = job.weak_from_this()] {
        if (const JobPtr still = running.lock()) still->Stop(CallerGone());
      };
      if (!call->OnClosed(stop)) return CallerGone();
      return account->method.run(
          {context_, cities_, materials_, call, caller, account->arrived, job, visit},
          account->subject);
    };
    queue->Post(LaneOf(*method), std::move(work), [call](const absl::Status& status) {
      if (!status.ok()) call->Finish(status);
    });
  }

  void SetAccess(Access access) { access_.Replace(std::move(access)); }

  absl::Status CreateDemo() {
    if (context_.store.FindCity("demo").ok()) return absl::OkStatus();
    ASSIGN_OR_RETURN(const NewCity city, MakeCity(v1::CityRecipe(), context_.assets));
    // With a request id, replicas that start together all succeed.
    return cities_.Create("demo", "citygen-server", "demo", city.model.ToProto()).status();
  }

  bool ready() const { return store_answers_ && !draining_; }

  bool Drain(double seconds) {
    constexpr double kStopSeconds = 2;
    draining_ = true;
    AwaitUpTo(seconds, [this] { return open_calls_ == 0; });
    cities_.Close(Stopping());
    return AwaitUpTo(kStopSeconds, [this] { return context_.scheduler.idle(); });
  }

 private:
  absl::StatusOr<Caller> Admit(const Call& call, Account& account, Quota::Place& place,
                               std::shared_ptr<JobQueue>& queue) {
    if (draining_) return Stopping();
    const Method& method = account.method;
    ASSIGN_OR_RETURN(Caller caller, access_.Identify(call));
    account.author = caller.author;
    RETURN_IF_ERROR(caller.Require(method.role));
    // A call that is not for one of the caller's cities is its author's. No id has that sign in it.
    const std::string& city = account.subject.city = method.CityOf(call.request());
    Scheduler& scheduler = context_.scheduler;
    queue = scheduler.QueueOf(CheckCityId(city).ok() && caller.Covers(city) ? city
                                                                            : "@" + caller.author);
    const size_t waiting =
        std::max(queue->waiting(LaneOf(method)), scheduler.waiting_for_threads());
    RETURN_IF_ERROR(CheckLimit(context_.settings.limits, &Limits::queued, waiting + 1));
    if (method.pace == Pace::kWatch || method.pace == Pace::kTransfer) {
      ASSIGN_OR_RETURN(place, (method.pace == Pace::kWatch ? watchers_ : transfers_).Take());
    }
    return caller;
  }

  void Settle(const Account& account, const absl::Status& status) {
    const Method& method = account.method;
    const double seconds = SecondsSince(account.arrived);
    const std::string code = absl::StatusCodeToString(status.code());
    Metrics& metrics = context_.metrics;
    metrics.Add(Counter::kRpcs, 1, {method.name, code});
    if (const std::string limit = LimitOf(status); !limit.empty()) {
      metrics.Add(Counter::kRefusals, 1, {limit});
    }
    Log(LevelOf(method, status), "call",
        {{"method", method.name},
         {"code", code},
         {"city", account.subject.city},
         {"author", account.author},
         {"request_id", account.subject.request_id},
         {"seconds", absl::StrCat(seconds)},
         {"error", std::string(status.message())}});
    if (method.pace == Pace::kWatch) return;
    metrics.Observe(Histogram::kRpc, seconds, {method.name});
    --open_calls_;
  }

  void Probe() {
    const absl::StatusOr<uint64_t> count = context_.store.CountCities();
    if (count.ok()) context_.metrics.Set(Gauge::kCities, static_cast<double>(*count));
    if (store_answers_.exchange(count.ok()) == count.ok()) return;
    Log(count.ok() ? Level::kInfo : Level::kError,
        count.ok() ? "the store is back" : "the store is away",
        {{"error", std::string(count.status().message())}});
  }

  void Measure() {
    const std::lock_guard lock(measuring_);
    Metrics& metrics = context_.metrics;
    metrics.Set(Gauge::kReady, ready() ? 1 : 0);
    metrics.Set(Gauge::kResidentBytes, static_cast<double>(ResidentBytes()));
    metrics.Set(Gauge::kWatchers, static_cast<double>(watchers_.taken()));
    Scheduler& scheduler = context_.scheduler;
    for (const auto& [name, count] :
         {std::pair("calls", scheduler.waiting(Lane::kQuickCalls)),
          {"slow_calls", scheduler.waiting(Lane::kSlowCalls) + scheduler.waiting(Lane::kTransfers)},
          {"delivery", scheduler.waiting(Lane::kGeometry) + scheduler.waiting(Lane::kResumes)},
          {"memory", scheduler.memory().waiting()}}) {
      metrics.Set(Gauge::kQueued, static_cast<double>(count), {name});
    }
    metrics.Set(Gauge::kReservedBytes, static_cast<double>(scheduler.memory().reserved()));
    const PageCache::Stats cache = context_.chunk_cache.stats();
    const PageCache::Stats before = std::exchange(cache_measured_, cache);
    metrics.Set(Gauge::kChunkCacheBytes, static_cast<double>(cache.bytes));
    metrics.Add(Counter::kChunkCache, static_cast<double>(cache.hits - before.hits), {"hit"});
    metrics.Add(Counter::kChunkCache, static_cast<double>(cache.misses - before.misses), {"miss"});
    metrics.Add(Counter::kChunkCacheEvictions,
                static_cast<double>(cache.evictions - before.evictions));
  }

  Context& context_;
  AccessControl access_;
  Cities cities_{context_};
  MaterialLibrary materials_;
  Quota watchers_{context_.settings.limits, &Limits::watchers};
  Quota transfers_{context_.settings.limits, &Limits::exports};
  std::atomic<int> open_calls_ = 0;  // But for WatchCity.
  std::atomic<bool> draining_ = false;
  std::atomic<bool> store_answers_ = true;
  std::mutex measuring_;
  PageCache::Stats cache_measured_;

  // Apart, because a store that is away may keep the probe waiting.
  Ticker prober_{500ms, [this] { Probe(); }};
  Ticker measurer_{200ms, [this] { Measure(); }};
};

Service::Service(Context& context, Access access)
    : state_(std::make_unique<State>(context, std::move(access))) {}
Service::~Service() = default;

void Service::Handle(const std::shared_ptr<Call>& call) { state_->Handle(call); }
void Service::SetAccess(Access access) { state_->SetAccess(std::move(access)); }
absl::Status Service::CreateDemo() { return state_->CreateDemo(); }
bool Service::ready() const { return state_->ready(); }
bool Service::Drain(double seconds) { return state_->Drain(seconds); }

}  // namespace citygen::server
