// What the server tells Prometheus. Labels come from fixed sets, never from a city or an author.
// Safe to use from any thread.

#pragma once

#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>

namespace citygen::server {

// Their names, labels and meanings are in metrics.cc.
enum class Counter {
  kRpcs,
  kRefusals,
  kRevisions,
  kRepeatedRequests,
  kStoreErrors,
  kStoreRaces,
  kDamagedReads,
  kPrunedRevisions,
  kRemovedAssets,
  kReloads,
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
  kStorePolling,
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

  // Every series, in Prometheus's text format.
  std::string Scrape();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace citygen::server
