#pragma once

#include <memory>

#include "core/generator/revision_inputs.h"

namespace citygen {

// One cell in full detail, by its place among the model's cells.
inline DistrictPtr DistrictOf(const CityModel& model, size_t cell) {
  const ThreadPool pool(1);
  const BuildOptions options;
  Job job(pool, options);
  const RevisionInputs inputs(model, nullptr);
  return inputs.Make(inputs.PageOf(model.cells()[cell], Lod::kFull, false), {}, job);
}

}  // namespace citygen
