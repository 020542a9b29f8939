#include "server/watch/rebuilder.h"

namespace citygen::server {
namespace {

using namespace std::chrono_literals;

// A build that ends sooner is worth more to watchers than the time that it would save.
constexpr auto kLongBuild = 100ms;
constexpr auto kGiveUpCheck = 50ms;

}  // namespace

Rebuilder::Rebuilder(Context& context, CityKey city, Version first,
                     std::shared_ptr<const RecentRevisions> recent,
                     std::shared_ptr<DistrictIndex> shelf,
                     std::function<void(const BuiltRevisionPtr&)> publish)
    : context_(context),
      city_(city),
      recent_(std::move(recent)),
      publish_(std::move(publish)),
      pool_(context.settings.threads),
      shelf_(std::move(shelf)),
      head_(std::make_shared<Order>(Order{std::move(first), std::nullopt, true})) {}

void Rebuilder::Foresee(const Version* version, Clock::time_point edited) {
  OrderPtr order = version != nullptr ? std::make_shared<Order>(Order{*version, edited}) : nullptr;
  const std::lock_guard lock(mutex_);
  coming_.swap(order);
  Wake();
}

void Rebuilder::Offer(const Version& version, std::optional<Clock::time_point> edited) {
  OrderPtr order;  // The last is freed after the lock.
  const std::lock_guard lock(mutex_);
  order.swap(coming_);
  if (!order || order->version.revision != version.revision) {
    order = std::make_shared<Order>(Order{version, edited});
  }
  order->stored = true;
  head_.swap(order);
  if (head_ != building_ && cancellable_from_ && Clock::now() > *cancellable_from_) cancel_ = true;
  Wake();
}

void Rebuilder::SetDemand(Demand demand) {
  const std::lock_guard lock(mutex_);
  demand_ = demand;
  Wake();
}

absl::StatusOr<BuiltRevisionPtr> Rebuilder::Await(uint64_t revision,
                                                  const std::atomic<bool>& give_up) {
  std::unique_lock lock(mutex_);
  wanted_ = Clock::now();
  const auto ready = [&] { return newest_ && newest_->revision >= revision; };
  if (ready()) return newest_;
  ++waiting_;
  Wake();
  while (!ready() && stopped_.ok() && !give_up) built_.wait_for(lock, kGiveUpCheck);
  --waiting_;
  if (ready()) return newest_;
  return stopped_.ok() ? absl::CancelledError("the caller has gone") : stopped_;
}

BuiltRevisionPtr Rebuilder::newest() const {
  const std::lock_guard lock(mutex_);
  return newest_;
}

void Rebuilder::Tick(Clock::time_point now) {
  const std::lock_guard lock(mutex_);
  if (demand_.watched || waiting_ > 0 || running_) wanted_ = now;
  const std::chrono::duration<double> patience(context_.settings.idle_seconds);
  if (now - wanted_ < patience || !generator_) return;
  // Freeing a large city takes long.
  context_.cities.Post([frame = std::exchange(newest_, nullptr), self = shared_from_this(),
                        generator = std::shared_ptr(std::move(generator_))] {});
}

void Rebuilder::Stop(const absl::Status& reason) {
  const std::lock_guard lock(mutex_);
  stopped_.Update(reason);
  cancel_ = true;
  built_.notify_all();
}

absl::Status Rebuilder::stopped() const {
  const std::lock_guard lock(mutex_);
  return stopped_;
}

Rebuilder::OrderPtr Rebuilder::Due() const {
  if (!stopped_.ok() || (!demand_.watched && waiting_ == 0)) return nullptr;
  if (!newest_ || newest_->revision < head_->version.revision ||
      (HasDebugLayers(demand_.plain | demand_.compact) && !newest_->debug_layers)) {
    return head_;
  }
  return coming_ && !coming_->early ? coming_ : nullptr;
}

void Rebuilder::Wake() {
  if (running_ || !Due()) return;
  running_ = true;
  context_.cities.Post([self = shared_from_this()] { self->Run(); });
}

void Rebuilder::Run() {
  std::unique_lock lock(mutex_);
  for (bool cancelled = false; const OrderPtr order = building_ = Due(); lock.lock()) {
    BuiltRevisionPtr frame = std::exchange(order->early, nullptr);
    const BuiltRevisionPtr before = newest_;
    const bool debug_layers = HasDebugLayers(demand_.plain | demand_.compact);
    cancel_ = false;
    cancellable_from_.reset();
    if (!cancelled) cancellable_from_ = Clock::now() + kLongBuild;
    lock.unlock();

    try {
      if (!frame) frame = Build(order->version, order->edited, before.get(), debug_layers);
    } catch (const std::exception& error) {
      Stop(absl::InternalError(std::string("the generator failed: ") + error.what()));
    }
    cancelled = !frame;
    if (frame) {
      lock.lock();
      const bool stored = order->stored;
      (stored ? newest_ : order->early) = frame;
      lock.unlock();
      if (!stored) continue;
      publish_(frame);
      built_.notify_all();
      Record(*frame, before.get());
    }
    context_.metrics.Add(Counter::kBuilds, 1, {cancelled ? "cancelled" : "finished"});
  }
  running_ = false;
}

BuiltRevisionPtr Rebuilder::Build(const Version& version, std::optional<Clock::time_point> edited,
                                  const BuiltRevision* before, bool debug_layers) {
  if (!generator_) generator_ = std::make_unique<Generator>(pool_, shelf_);
  Demand demand;
  if (const std::lock_guard lock(mutex_); stopped_.ok()) demand = demand_;
  const auto build = generator_->Build(version.model, {.debug_layers = debug_layers,
                                                       .cancel = &cancel_,
                                                       .plain_layers = demand.plain,
                                                       .compact_layers = demand.compact});
  if (!build) return nullptr;
  auto frame = std::make_shared<BuiltRevision>(build, before);
  frame->city = city_;
  frame->revision = version.revision;
  frame->debug_layers = debug_layers;
  frame->threads = context_.settings.threads;
  frame->edited = edited;
  frame->recent = recent_;

  // The build has encoded what it made, but not prototypes, nor what it found on the shelf.
  std::vector<Encoding> encodings;
  for (const auto& [id, chunk] : frame->chunks.fresh()) {
    const LayerSet layer = 1U << chunk->info().layer();
    if ((demand.plain & layer) != 0) encodings.push_back({chunk.get(), v1::ENCODING_PLAIN});
    if ((demand.compact & layer) != 0) encodings.push_back({chunk.get(), v1::ENCODING_COMPACT});
  }
  frame->work = {build->metrics()};
  frame->work.Encode(encodings, pool_);
  return frame;
}

void Rebuilder::Record(const BuiltRevision& frame, const BuiltRevision* before) {
  Metrics& metrics = context_.metrics;
  frame.work.Record(metrics);
  if (before != nullptr && frame.revision > before->revision) {
    metrics.Add(Counter::kSkippedRevisions,
                static_cast<double>(frame.revision - before->revision - 1));
  }
}

}  // namespace citygen::server
