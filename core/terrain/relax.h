// Smooths a grid as a stretched sheet would, within what its samples allow. Each works from a
// coarse copy down to the grid itself, in time proportional to its size, and with the same bits
// anywhere.

#pragma once

#include "core/terrain/grid.h"

namespace citygen {

// Gives each void a height between those round it. False if there is nothing but voids.
bool FillVoids(Grid& grid);

// As FillVoids, but slopes carry on past the known samples, so that a hill has a top and a contour
// line leaves no crease. Heights stay within `overshoot` of the range of the known ones.
bool FillBetweenContours(Grid& grid, float overshoot);

// Takes out the terraces of heights that were rounded to multiples of `step`, moving none by more
// than half a step. Those at or below `fixed` stay, and the others stay above it. Voids are filled.
bool RemoveTerraces(Grid& grid, float step, float fixed);

}  // namespace citygen
