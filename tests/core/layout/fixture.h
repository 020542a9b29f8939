#pragma once

#include <gmock/gmock.h>

#include <string>

#include "core/layout/make_city.h"

namespace citygen {

// From a recipe in JSON, in which any file has the content `file`.
absl::StatusOr<NewCity> TryMake(const std::string& recipe, const std::string& file = "");
NewCity Make(const std::string& recipe, const std::string& file = "");
std::string ErrorOf(const std::string& recipe, const std::string& file = "");

}  // namespace citygen
