#pragma once

#include "core/import/models/raw_model.h"
#include "core/models/model.h"

namespace citygen {
namespace v1 {
class Model;
}

// Stands it on its origin, in metres and with its front to the south. Errors do not name its file.
absl::StatusOr<ModelPtr> FinishModel(const v1::Model& spec, RawModel raw);

}  // namespace citygen
