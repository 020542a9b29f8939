// Runs the stages of one cell in order, taking over each result whose inputs are as before.

#pragma once

#include "core/generator/district.h"
#include "core/generator/face_input.h"

namespace citygen {

// Fills in a district whose `page` is set. It is incomplete if the job is cancelled.
void MakeFace(const FaceInput& input, const Precedents& before, Job& job, District& district);

}  // namespace citygen
