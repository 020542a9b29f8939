// What is set into walls: windows, doors, and their trim. None of it takes a building's tint.

#pragma once

#include "core/materials/canvas.h"

namespace citygen::material {

struct WindowStyle {
  Rgb frame = Hex(0xeeeae0);
  int across = 2;  // Panes.
  int up = 2;
  double bar = 0.04;     // Width of the bars between panes.
  float recess = 0.16F;  // Of the frame, behind the wall.
  double dressed = 0.6;  // Chance of a blind or curtains.
  Rgb glass = Hex(0x4a5c6c);
};

Texel Trim(Rgb colour, float height);
Texel Glass(Rgb colour, float height, float metalness);

// Windows with other keys differ in their glass, blinds and curtains.
void Window(Canvas& canvas, Key key, const Rect& opening, const WindowStyle& style);

// A ledge under an opening, and the stain beneath it.
void Sill(Canvas& canvas, const Rect& opening, Rgb colour);

// Open louvred shutters on both sides of an opening.
void Shutters(Canvas& canvas, const Rect& opening, Rgb colour);

// Rails and upright bars.
void Railing(Canvas& canvas, const Rect& rect, Rgb colour, float height);

// A panel of level slats.
void Slats(Canvas& canvas, const Rect& rect, const Texel& paint, double pitch);

// A moulding across the whole tile. It takes the tint.
void StringCourse(Canvas& canvas, double y, double thickness, Rgb colour, float height);

}  // namespace citygen::material
