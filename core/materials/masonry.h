// Finishes that cover a whole tile: walls, roofs and paving.

#pragma once

#include "core/materials/canvas.h"

namespace citygen::material {

// Bricks, stones, slabs or slates, laid in rows.
struct Bond {
  Rgb colour;
  Rgb other;  // Each unit's colour lies between the two.
  Rgb joint;
  int across = 1;   // Units in a row.
  int courses = 1;  // Rows in the tile; even, if they are staggered.
  double stagger = 0.5;
  float joint_depth = 0.008F;
};

void LayBond(Canvas& canvas, Key key, const Bond& bond);

// Smooth plaster or concrete, a little uneven in colour.
void Plaster(Canvas& canvas, Key key, Rgb colour);

// Sheet metal with `ribs` upright ribs.
void Corrugate(Canvas& canvas, Rgb colour, int ribs);

// The stains that rain leaves down a wall.
void Weather(Canvas& canvas, Key key, float amount);

}  // namespace citygen::material
