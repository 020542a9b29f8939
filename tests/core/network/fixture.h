// Cities and edits written as JSON, and the checks that every model must pass.

#pragma once

#include <gmock/gmock.h>

#include <string>

#include "core/city/edit_outcome.h"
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

// Thinned for even seeds. The others are what stands between the braces of its terrain and road
// defaults.
CityModel Endless(int seed,
                  const char* terrain = R"("hills": {}, "water": {"level": 17.5, "rivers": {}})",
                  const char* roads = "");

inline Box Around(Vec2 centre, double reach) { return Box{centre, centre}.Grown(reach); }

// All that later stages are given of a model.
std::string Fingerprint(const CityModel& model);

// The same for a window, with its records.
std::string Fingerprint(const CityModel& model, const Box& window);

// By brute force: roads touch only at nodes, and the cells are the faces.
void ExpectSound(const CityModel& model);

// For an endless city: the window's roads touch only at nodes, and its cells are the faces that a
// finite city of the same records has.
void ExpectSound(const CityModel& model, const Box& window);

// CITYGEN_SEEDS asks for a longer search.
int SeedCount();

// The document but for its last ids, which stay given out when records are taken back.
std::string Records(const CityModel& model);

EditOutcome Revert(const CityModel& model, const v1::CityChange& change);

MATCHER_P2(Fails, code, words, "") {
  *result_listener << arg.status();
  return arg.status().code() == code && arg.status().ToString().find(words) != std::string::npos;
}

}  // namespace citygen
