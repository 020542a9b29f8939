// Turns revisions of a city into geometry, redoing only what differs from the last one it saw.
//
// The chunks depend on the model alone: not on earlier builds, nor on the number of threads.

#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>

#include "core/city/city_model.h"
#include "core/generator/city_build.h"
#include "core/generator/thread_pool.h"

namespace citygen {

class DistrictIndex;

struct BuildOptions {
  // Whether to make the debug layers too.
  bool debug_layers = false;
  // Once set, the build gives up soon. The cells that it finished are kept for the next.
  const std::atomic<bool>* cancel = nullptr;
  // Called from any of the pool's threads as parts of the work end.
  std::function<void(size_t done, size_t total)> progress;
  // Masks with a bit for each v1::Layer. New chunks of these are encoded as they are made, and then
  // let go of what mesh they can, which is nearly half of a city's memory.
  uint32_t plain_layers = 0;
  uint32_t compact_layers = 0;
};

// For one city, and one build at a time.
class Generator {
 public:
  // `pool` must outlive the generator. `index` is that of the city's pager, if it has one.
  explicit Generator(const ThreadPool& pool, std::shared_ptr<DistrictIndex> index = nullptr);
  ~Generator();

  // Null only if cancelled: every sound model has geometry. It must not be endless.
  std::shared_ptr<const CityBuild> Build(const CityModel& model, const BuildOptions& options = {});

 private:
  struct Cache;
  const ThreadPool& pool_;
  std::shared_ptr<DistrictIndex> index_;
  std::unique_ptr<Cache> cache_;
};

}  // namespace citygen
