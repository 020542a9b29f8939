#pragma once

#include <memory>
#include <vector>

#include "core/generator/city_build.h"
#include "core/generator/district_index.h"

namespace citygen {

struct CityBuild::Parts {
  std::shared_ptr<const RevisionInputs> inputs;
  std::vector<DistrictPtr> districts;  // One for each page, in order of id.
};

// Makes all that `inputs` lists. Those of `districts`, which are in order of id, that are not stale
// are kept, and the list is replaced by the new one. Null if cancelled; the list then has all that
// the next attempt can use.
std::shared_ptr<const CityBuild> BuildAll(std::shared_ptr<const RevisionInputs> inputs, Lod lod,
                                          const ThreadPool& pool, const BuildOptions& options,
                                          DistrictIndex& index,
                                          std::vector<DistrictPtr>& districts);

}  // namespace citygen
