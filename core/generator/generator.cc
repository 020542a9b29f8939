#include "core/generator/generator.h"

#include <algorithm>
#include <chrono>

#include "core/base/assert.h"
#include "core/generator/city_parts.h"

namespace citygen {

std::shared_ptr<const CityBuild> BuildAll(std::shared_ptr<const RevisionInputs> inputs, Lod lod,
                                          const ThreadPool& pool, const BuildOptions& options,
                                          DistrictIndex& index,
                                          std::vector<DistrictPtr>& districts) {
  const auto start = std::chrono::steady_clock::now();
  const std::vector<PageRef> pages = inputs->AllPages(lod, options.debug_layers);
  std::vector<DistrictPtr> earlier(pages.size());
  std::vector<DistrictPtr> fresh(pages.size());
  auto old = districts.begin();
  for (size_t i = 0; i < pages.size(); ++i) {
    while (old != districts.end() && (*old)->page.id < pages[i].id) ++old;
    if (old == districts.end() || (*old)->page.id != pages[i].id) continue;
    DistrictPtr& place = (*old)->page.key == pages[i].key ? fresh[i] : earlier[i];
    place = std::move(*old++);
  }

  Job job(pool, options);
  BuildMetrics metrics;
  index.Fill(*inputs, pages, fresh, DistrictIndex::Records::kKeep, job, metrics);
  const bool complete = std::ranges::count(fresh, nullptr) == 0;
  districts = std::move(fresh);
  if (!complete) {
    for (size_t i = 0; i < pages.size(); ++i) {
      if (!districts[i]) districts[i] = earlier[i];
    }
    std::erase(districts, nullptr);
    return nullptr;
  }
  metrics.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  const CityModel& model = inputs->model();
  return std::make_shared<CityBuild>(
      model, std::make_shared<CityBuild::Parts>(CityBuild::Parts{std::move(inputs), districts}),
      std::move(metrics));
}

struct Generator::Cache {
  std::shared_ptr<const RevisionInputs> inputs;
  std::vector<DistrictPtr> districts;
};

Generator::Generator(const ThreadPool& pool, std::shared_ptr<DistrictIndex> index)
    : pool_(pool),
      index_(index ? std::move(index) : std::make_shared<DistrictIndex>()),
      cache_(std::make_unique<Cache>()) {}

Generator::~Generator() = default;

std::shared_ptr<const CityBuild> Generator::Build(const CityModel& model,
                                                  const BuildOptions& options) {
  CITYGEN_ASSERT(!model.endless());
  cache_->inputs = std::make_shared<const RevisionInputs>(model, cache_->inputs.get());
  return BuildAll(cache_->inputs, Lod::kFull, pool_, options, *index_, cache_->districts);
}

}  // namespace citygen
