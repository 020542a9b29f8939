// A server's cities with no network, on a store in memory, and a watcher that reads when told to.

#pragma once

#include <condition_variable>
#include <deque>
#include <future>
#include <map>
#include <mutex>

#include "citygen/v1/watch.pb.h"
#include "core/base/status_macros.h"
#include "server/session/cities.h"

namespace citygen::server {

class TestWatcher final : public Stream {
 public:
  bool Write(const Wire& message, std::function<void(bool)> done) override {
    const std::lock_guard lock(mutex_);
    written_.emplace_back(message, std::move(done));
    changed_.notify_one();
    return true;
  }
  void Finish(const absl::Status& status) override {
    const std::lock_guard lock(mutex_);
    outcome_.Update(status);
    changed_.notify_one();
  }
  void Abort() override {}
  bool OnClosed(std::function<void()> closed) override {
    closed_ = std::move(closed);
    return true;
  }

  void Leave() {
    if (closed_) std::exchange(closed_, nullptr)();
    const std::lock_guard lock(mutex_);
    written_.clear();
  }

  // Reads up to a complete commit of that revision or a later one, or the end of the stream.
  absl::Status Reach(uint64_t revision) {
    sent = 0;
    while (commit.revision() < revision || !commit.complete()) RETURN_IF_ERROR(Read());
    return absl::OkStatus();
  }

  std::map<std::string, uint64_t> chunks;  // Hashes, by id.
  v1::Commit commit;
  size_t sent = 0;  // Chunks, during the last Reach.
  Wire last;

 private:
  absl::Status Read() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return !written_.empty() || !outcome_.ok(); });
    if (written_.empty()) return outcome_;
    const auto [wire, done] = std::move(written_.front());
    written_.pop_front();
    lock.unlock();
    std::string bytes;
    for (const Wire::Piece& piece : wire.pieces) bytes += piece.bytes;
    v1::WatchCityResponse message;
    if (!message.ParseFromString(bytes)) return absl::DataLossError("a message does not parse");
    if (message.reset_chunks()) chunks.clear();
    for (const std::string& id : message.removed_chunk_ids()) chunks.erase(id);
    for (const v1::ChunkPart& part : message.chunks())
      chunks[part.info().id()] = part.info().hash();
    sent += message.chunks_size();
    if (message.has_commit()) commit = message.commit();
    last = wire;
    done(true);
    return absl::OkStatus();
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::pair<Wire, std::function<void(bool)>>> written_;
  absl::Status outcome_;
  std::function<void()> closed_;
};

// Its one city has the id "city".
class TestServer {
 public:
  explicit TestServer(Store& store, const Settings& settings = {})
      : context{store, metrics_, settings} {}

  ~TestServer() {
    cities.Close(absl::UnavailableError("the test has ended"));
    for (const auto& watcher : watchers_) watcher->Leave();
    context.scheduler.Join();
  }

  // Runs `work` as a call does.
  absl::Status Call(const std::function<absl::Status(Session&, Job&)>& work) {
    Cities::Visit visit;
    const auto result = std::make_shared<std::promise<absl::Status>>();
    std::future<absl::Status> future = result->get_future();
    context.scheduler.QueueOf("city")->Post(
        Lane::kSlowCalls,
        [&](Job& job) -> absl::Status {
          ASSIGN_OR_RETURN(const SessionPtr session,
                           cities.Open("city", Cities::Freshness::kNewest, visit, job));
          return work(*session, job);
        },
        [result](const absl::Status& status) { result->set_value(status); });
    return future.get();
  }

  std::future<absl::StatusOr<Receipt>> Submit(Submission submission) {
    const auto result = std::make_shared<std::promise<absl::StatusOr<Receipt>>>();
    auto future = result->get_future();
    submission.author = "ann";
    submission.done = [result](const auto& receipt) { result->set_value(receipt); };
    const absl::Status status =
        Call([&](Session& session, Job&) { return session.sequencer().Submit(submission); });
    if (!status.ok()) result->set_value(status);
    return future;
  }

  // 0 is the newest. It must exist.
  Version At(uint64_t revision) {
    absl::StatusOr<Version> version;
    const absl::Status status = Call(
        [&](Session& session, Job& job) { return (version = session.At(revision, job)).status(); });
    if (!status.ok()) version = status;
    return version.value();
  }

  TestWatcher& Watch(const v1::WatchCityRequest& request = {}) {
    const auto watcher = watchers_.emplace_back(std::make_shared<TestWatcher>());
    watcher->Finish(
        Call([&](Session& session, Job&) { return session.Watch(request, "ann", watcher); }));
    return *watcher;
  }

 private:
  Metrics metrics_;

 public:
  Context context;
  Cities cities{context};

 private:
  std::vector<std::shared_ptr<TestWatcher>> watchers_;
};

}  // namespace citygen::server
