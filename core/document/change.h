// Changes to a document as values, for undo. CityModel makes and applies them.

#pragma once

#include "citygen/v1/edit.pb.h"

namespace citygen {

// Two changes by one author as one step to revert, such as the moves of a drag. What others did to
// the same records in between is not part of the result.
v1::CityChange MergeChanges(const v1::CityChange& earlier, const v1::CityChange& later);

}  // namespace citygen
