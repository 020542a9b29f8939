// What the server tells Prometheus. Labels come from fixed sets, never from a city or an author.
// Safe to use from any thread.

#pragma once

#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace citygen::server {

// Their names, labels and meanings are in metrics.cc.
enum class Counter {
  kRpcs,
  kRefusals,
  kRevisions,
  kRepeatedRequests,
  kStoreErrors,
  kStoreRaces,
  kBuilds,
  kSkippedRevisions,
  kCellsRebuilt,
  kFallbacks,
  kUpdates,
  kUpdateCache,
  kSentBytes,
  kStalls,
  kLoads,
  kEvictions,
  kChunkCache,
  kChunkCacheEvictions,
};
enum class Gauge {
  kInfo,
  kReady,
  kCities,
  kLoadedCities,
  kCityBytes,
  kCityBudgetBytes,
  kReservedBytes,
  kChunkCacheBytes,
  kChunkCacheBudgetBytes,
  kResidentBytes,
  kWatchers,
  kSlowWatchers,
  kQueued,
};
enum class Histogram { kRpc, kEditToDelivery, kStage, kBuild, kEncode, kCommit };

class Metrics {
 public:
  // The values of a metric's labels, in the order in which they are declared.
  using Labels = std::initializer_list<std::string_view>;

  Metrics();
  ~Metrics();

  void Add(Counter counter, double amount = 1, Labels labels = {});
  void Set(Gauge gauge, double value, Labels labels = {});
  void Observe(Histogram histogram, double seconds, Labels labels = {});

  // Serves /metrics at "HOST:PORT", and returns the port. Call it at most once in a process.
  absl::StatusOr<int> Expose(const std::string& address);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace citygen::server
