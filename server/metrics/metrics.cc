#include "server/metrics/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/summary.h>
#include <prometheus/text_serializer.h>

#include <array>
#include <map>

#include "server/base/clock.h"

namespace citygen::server {
namespace {

template <typename Id>
struct Spec {
  Id id;
  const char* name;
  const char* help;
  std::array<const char*, 2> labels{};
};

constexpr Spec<Counter> kCounters[] = {
    {Counter::kRpcs, "rpcs_total", "Calls that have ended.", {"method", "code"}},
    {Counter::kRefusals, "refusals_total", "Calls refused for passing a limit.", {"limit"}},
    {Counter::kRevisions, "revisions_total", "Revisions that this server wrote."},
    {Counter::kRepeatedRequests, "repeated_requests_total", "Retries given their first result."},
    {Counter::kStoreErrors, "store_errors_total", "Commits that the store could not make."},
    {Counter::kStoreRaces, "store_races_total", "Commits redone because another server's won."},
    {Counter::kDamagedReads, "store_damaged_reads_total", "Reads that met a damaged record."},
    {Counter::kPrunedRevisions, "pruned_revisions_total", "Revisions that were no longer kept."},
    {Counter::kRemovedAssets, "removed_assets_total", "Assets removed as unused."},
    {Counter::kReloads, "reloads_total", "Readings of tokens and certificates.", {"outcome"}},
    {Counter::kBuilds, "builds_total", "Rebuilds, finished or cancelled as stale.", {"outcome"}},
    {Counter::kSkippedRevisions, "skipped_revisions_total", "Revisions never built, being stale."},
    {Counter::kCellsRebuilt, "cells_rebuilt_total", "Cells that a rebuild did not simply reuse."},
    {Counter::kFallbacks, "fallbacks_total", "Shapes given a plainer result.", {"stage"}},
    {Counter::kUpdates, "updates_total", "Updates delivered to watchers."},
    {Counter::kUpdateCache,
     "update_cache_lookups_total",
     "Updates shared or made anew.",
     {"result"}},
    {Counter::kSentBytes, "sent_bytes_total", "Bytes of messages sent.", {"method"}},
    {Counter::kStalls, "watcher_stalls_total", "Watchers that stopped reading.", {"action"}},
    {Counter::kLoads, "city_loads_total", "Cities read from the store into memory."},
    {Counter::kEvictions, "city_evictions_total", "Cities that left memory.", {"reason"}},
    {Counter::kChunkCache,
     "chunk_cache_lookups_total",
     "Cells found or generated for viewports.",
     {"result"}},
    {Counter::kChunkCacheEvictions, "chunk_cache_evictions_total", "Cells that left the cache."},
};

constexpr Spec<Gauge> kGauges[] = {
    {Gauge::kInfo, "info", "Always 1.", {"version", "generator_version"}},
    {Gauge::kReady, "ready", "1 while the store answers and the server is not stopping."},
    {Gauge::kStorePolling, "store_polling", "1 while PostgreSQL's notifications do not arrive."},
    {Gauge::kCities, "cities", "Cities in the store."},
    {Gauge::kLoadedCities, "loaded_cities", "Cities in memory."},
    {Gauge::kCityBytes, "city_memory_bytes", "Estimated memory of the loaded cities."},
    {Gauge::kCityBudgetBytes, "city_memory_budget_bytes", "For those and for running jobs."},
    {Gauge::kReservedBytes, "job_memory_bytes", "Estimated memory of the jobs that are running."},
    {Gauge::kChunkCacheBytes, "chunk_cache_bytes", "Estimated memory of what viewports have seen."},
    {Gauge::kChunkCacheBudgetBytes, "chunk_cache_budget_bytes", "What cells are evicted to meet."},
    {Gauge::kResidentBytes, "resident_memory_bytes", "Memory of the process."},
    {Gauge::kWatchers, "watchers", "Open WatchCity streams."},
    {Gauge::kSlowWatchers, "slow_watchers", "Watchers whose last message has waited over 1 s."},
    {Gauge::kQueued, "queued", "Work that is waiting.", {"queue"}},
};

constexpr Spec<Histogram> kHistograms[] = {
    {Histogram::kRpc, "rpc_seconds", "Time to answer a call, but for WatchCity.", {"method"}},
    {Histogram::kEditToDelivery, "edit_to_delivery_seconds",
     "From an edit's arrival until the network takes a watcher's commit of it."},
    {Histogram::kStage, "stage_seconds", "Time of a stage in a rebuild, over threads.", {"stage"}},
    {Histogram::kBuild, "build_seconds", "Time of a rebuild, with its encoding."},
    {Histogram::kEncode, "encode_seconds",
     "Time to encode the chunks that a rebuild changed, summed over threads."},
    {Histogram::kCommit, "store_commit_seconds", "Time to put a group of edits on disk."},
};

const prometheus::Histogram::BucketBoundaries& Buckets() {
  static const prometheus::Histogram::BucketBoundaries buckets = {
      0.0005, 0.001, 0.002, 0.004, 0.008, 0.012, 0.02, 0.033, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10};
  return buckets;
}

// The metrics of one kind. `Arguments` are what a new series of that kind needs.
template <typename Id, typename Series>
class Families {
 public:
  template <typename Specs, typename... Arguments>
  Families(prometheus::Registry& registry, const Specs& specs, const Arguments&... arguments) {
    for (const Spec<Id>& spec : specs) {
      auto& family = prometheus::detail::Builder<Series>()
                         .Name(std::string("citygen_") + spec.name)
                         .Help(spec.help)
                         .Register(registry);
      // A series without labels exists from the start, so that its first event shows as a rise.
      Series* plain = spec.labels[0] == nullptr ? &family.Add({}, arguments...) : nullptr;
      entries_[spec.id] = {&spec, &family, plain};
    }
  }

  template <typename... Arguments>
  Series& Find(Id id, Metrics::Labels values, const Arguments&... arguments) const {
    const Entry& entry = entries_.at(id);
    if (entry.plain != nullptr) return *entry.plain;
    prometheus::Labels labels;
    for (const std::string_view value : values) {
      labels.emplace(entry.spec->labels.at(labels.size()), value);
    }
    return entry.family->Add(labels, arguments...);
  }

 private:
  struct Entry {
    const Spec<Id>* spec;
    prometheus::Family<Series>* family;
    Series* plain;
  };
  std::map<Id, Entry> entries_;
};

// Of the scrapes themselves, under the names that prometheus-cpp's own server gives them.
class ScrapeMetrics {
 public:
  explicit ScrapeMetrics(prometheus::Registry& registry)
      : count_(Add<prometheus::Counter>(registry, "scrapes_total", "Scrapes answered.")),
        bytes_(Add<prometheus::Counter>(registry, "transferred_bytes_total", "Bytes of scrapes.")),
        micros_(Add<prometheus::Summary>(
            registry, "request_latencies", "Microseconds to answer a scrape.",
            prometheus::Summary::Quantiles{{0.5, 0.05}, {0.9, 0.01}, {0.99, 0.001}})) {}

  void Record(size_t bytes, double seconds) {
    count_.Increment();
    bytes_.Increment(static_cast<double>(bytes));
    micros_.Observe(seconds * 1e6);
  }

 private:
  template <typename Series, typename... Arguments>
  static Series& Add(prometheus::Registry& registry, const std::string& name, const char* help,
                     const Arguments&... arguments) {
    return prometheus::detail::Builder<Series>()
        .Name("exposer_" + name)
        .Help(help)
        .Register(registry)
        .Add({}, arguments...);
  }

  prometheus::Counter& count_;
  prometheus::Counter& bytes_;
  prometheus::Summary& micros_;
};

}  // namespace

struct Metrics::State {
  std::shared_ptr<prometheus::Registry> registry = std::make_shared<prometheus::Registry>();
  Families<Counter, prometheus::Counter> counters{*registry, kCounters};
  Families<Gauge, prometheus::Gauge> gauges{*registry, kGauges};
  Families<Histogram, prometheus::Histogram> histograms{*registry, kHistograms, Buckets()};
  ScrapeMetrics scrapes{*registry};
};

Metrics::Metrics() : state_(std::make_unique<State>()) {}
Metrics::~Metrics() = default;

void Metrics::Add(Counter counter, double amount, Labels labels) {
  state_->counters.Find(counter, labels).Increment(amount);
}

void Metrics::Set(Gauge gauge, double value, Labels labels) {
  state_->gauges.Find(gauge, labels).Set(value);
}

void Metrics::Observe(Histogram histogram, double seconds, Labels labels) {
  state_->histograms.Find(histogram, labels, Buckets()).Observe(seconds);
}

std::string Metrics::Scrape() {
  const Clock::time_point start = Clock::now();
  std::string text = prometheus::TextSerializer().Serialize(state_->registry->Collect());
  state_->scrapes.Record(text.size(), SecondsSince(start));
  return text;
}

}  // namespace citygen::server
