#pragma once

#include "core/import/models/raw_model.h"
#include "core/models/model.h"

namespace citygen {

// Gives a model that has its name, size and scales the rest: a prototype with one part for each
// picture and one for all else, their materials, and the key. `raw` is in the plan's axes.
absl::Status MakePrototype(const RawModel& raw, Vec3 origin, double unit, Model& model);

}  // namespace citygen
