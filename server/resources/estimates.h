// The bytes that work will need, judged before it starts. Each is within a factor of about two.

#pragma once

#include <cstdint>
#include <span>

#include "core/city/city_model.h"

namespace citygen::v1 {
class CityRecipe;
}

namespace citygen::server {

// A model once it is loaded, with what it read from files.
uint64_t ModelBytes(const CityModel& model);

// The model's document, as a message.
uint64_t DocumentBytes(const CityModel& model);

// Parsing a document of that size.
uint64_t ParsingBytes(uint64_t serialised);

// These three leave out the files that their arguments name: see Assets::ReadingBytes.
uint64_t LoadingBytes(const v1::City& document);
uint64_t MakingBytes(const v1::CityRecipe& recipe);
uint64_t EditingBytes(const CityModel& model, std::span<const v1::Edit> edits);

// Generating one cell, or all of a city that is not endless, or the cells that meet a window.
uint64_t GeometryBytes(const PlottedCell& cell);
uint64_t GeometryBytes(const CityModel& model);
uint64_t GeometryBytes(const CityModel& model, const Box& window);

}  // namespace citygen::server
