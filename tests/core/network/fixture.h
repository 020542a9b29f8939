// Cities and edits written as JSON, and the checks that every model must pass.

#pragma once

#include <gmock/gmock.h>

#include <string>

#include "core/network/edit_outcome.h"
#include "tests/support/random_city.h"

namespace citygen {

absl::StatusOr<CityModel> TryLoad(const std::string& json);
CityModel Load(const std::string& json);

// `edits` is what stands between the brackets of an edits file.
absl::StatusOr<EditOutcome> TryApply(const CityModel& model, const std::string& edits,
                                     const EditOptions& options = {});
EditOutcome Apply(const CityModel& model, const std::string& edits);

// Nodes 1 to 4 anticlockwise from the origin, 400 m apart; roads 1 to 4; cell 1.
CityModel Square();

// All that later stages are given of a model.
std::string Fingerprint(const CityModel& model);

// By brute force: roads touch only at nodes, and the cells are the faces.
void ExpectSound(const CityModel& model);

MATCHER_P2(Fails, code, words, "") {
  *result_listener << arg.status();
  return arg.status().code() == code && arg.status().ToString().find(words) != std::string::npos;
}

}  // namespace citygen
