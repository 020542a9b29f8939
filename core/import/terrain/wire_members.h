// What the readers of terrain send between processes.

#pragma once

#include "core/import/isolation/isolated_reader.h"
#include "core/import/terrain/water_mask.h"
#include "core/terrain/grid.h"

namespace citygen {

template <>
inline constexpr auto kWireMembers<Grid> = std::tuple(&Grid::width, &Grid::height, &Grid::values);
template <>
inline constexpr auto kWireMembers<Field> = std::tuple(&Field::grid, &Field::first,
                                                       &Field::spacing);
template <>
inline constexpr auto kWireMembers<TerrainSurvey> = std::tuple(&TerrainSurvey::origin,
                                                               &TerrainSurvey::extent,
                                                               &TerrainSurvey::left_out,
                                                               &TerrainSurvey::likely_unit,
                                                               &TerrainSurvey::note);
template <>
inline constexpr auto kWireMembers<MaskSurvey> = std::tuple(&MaskSurvey::place,
                                                            &MaskSurvey::has_scale,
                                                            &MaskSurvey::left_out,
                                                            &MaskSurvey::note);

}  // namespace citygen
