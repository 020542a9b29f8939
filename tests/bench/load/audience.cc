#include "tests/bench/load/audience.h"

#include <grpcpp/generic/generic_stub.h>

#include <deque>
#include <latch>
#include <thread>

#include "tests/bench/load/connection.h"

namespace citygen::load {
namespace {

using Codec = grpc::SerializationTraits<v1::WatchCityResponse>;

// Has one operation under way at a time, whose tag it is.
struct Listener {
  enum class Step { kStarting, kAsking, kReading, kFinishing };

  Step step = Step::kStarting;
  grpc::ClientContext context;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream;
  grpc::ByteBuffer buffer;
  grpc::Status status;
  std::vector<Arrival> arrivals;
};

}  // namespace

struct Audience::State {
  State(int watchers, uint64_t last_revision)
      : last(last_revision), listeners(watchers), ready(watchers), ended(watchers) {}

  void Take(Listener& listener, v1::WatchCityResponse& message) {
    if (!Codec::Deserialize(&listener.buffer, &message).ok()) return listener.context.TryCancel();
    const v1::Commit& commit = message.commit();
    if (!commit.complete()) return;
    const v1::UpdateMetrics& cost = commit.metrics();
    listener.arrivals.push_back({Clock::now(), commit.revision(), cost.build_seconds() * 1e3,
                                 cost.encode_seconds() * 1e3, cost.chunk_bytes(),
                                 commit.counts().buildings()});
    if (listener.arrivals.size() == 1) ready.count_down();
    if (commit.revision() == last) listener.context.TryCancel();
  }

  void Poll() {
    using enum Listener::Step;
    v1::WatchCityResponse message;
    void* tag = nullptr;
    for (bool ok = false; queue.Next(&tag, &ok);) {
      Listener& listener = *static_cast<Listener*>(tag);
      if (listener.step == kFinishing) {
        if (listener.arrivals.empty()) ready.count_down();
        ended.count_down();
      } else if (!ok) {
        listener.step = kFinishing;
        listener.stream->Finish(&listener.status, tag);
      } else if (listener.step == kStarting) {
        listener.step = kAsking;
        listener.stream->WriteLast(listener.buffer, {}, tag);
      } else {
        if (std::exchange(listener.step, kReading) == kReading) Take(listener, message);
        listener.stream->Read(&listener.buffer, tag);
      }
    }
  }

  const uint64_t last;
  grpc::CompletionQueue queue;
  std::deque<Listener> listeners;
  std::latch ready;
  std::latch ended;
  std::vector<std::jthread> threads;
};

Audience::Audience(const ChildServer& server, const v1::WatchCityRequest& request, int watchers,
                   uint64_t last, std::chrono::seconds patience)
    : state_(std::make_unique<State>(watchers, last)) {
  const grpc::Slice bytes(request.SerializeAsString());
  for (Listener& listener : state_->listeners) {
    listener.buffer = grpc::ByteBuffer(&bytes, 1);
    listener.context.set_deadline(std::chrono::system_clock::now() + patience);
    listener.stream =
        grpc::GenericStub(NewChannel(server))
            .PrepareCall(&listener.context, "/citygen.v1.CityService/WatchCity", &state_->queue);
    listener.stream->StartCall(&listener);
  }
  for (int i = 0; i < 2; ++i) state_->threads.emplace_back([this] { state_->Poll(); });
  state_->ready.wait();
}

Audience::~Audience() {
  for (Listener& listener : state_->listeners) listener.context.TryCancel();
  state_->ended.wait();
  state_->queue.Shutdown();
  state_->threads.clear();
}

std::vector<std::vector<Arrival>> Audience::Finish() {
  state_->ended.wait();
  std::vector<std::vector<Arrival>> arrivals;
  for (const Listener& listener : state_->listeners) {
    if (listener.arrivals.empty() || listener.arrivals.back().revision != state_->last) {
      throw std::runtime_error("a watcher failed: " + listener.status.error_message());
    }
    arrivals.push_back(listener.arrivals);
  }
  return arrivals;
}

}  // namespace citygen::load
