// Facades of stone, brick, plaster and timber.

#include <array>
#include <cmath>

#include "core/materials/joinery.h"
#include "core/materials/masonry.h"
#include "core/materials/painters.h"

namespace citygen::material {
namespace {

void Lintel(Canvas& canvas, const Rect& opening, double height, Rgb colour) {
  canvas.Fill({opening.x - 0.12, opening.top(), opening.width + 0.24, height}, Trim(colour, 0.02F));
}

void Stone(Canvas& canvas, Key key) {
  const Rgb dressed = Hex(0xe6dcc6);
  LayBond(canvas, key, {Hex(0xdccfb4), Hex(0xcdbfa2), Hex(0xb0a48c), 12, 32, 0.5, 0.015F});
  Weather(canvas, key, 0.03F);
  for (int storey = 0; storey < 4; ++storey)
    StringCourse(canvas, storey * 3.5, 0.2, dressed, 0.08F);
  EachBay(canvas, key, [&](Key own, const Rect& bay) {
    const Rect opening = Opening(bay, 0.55, 1.3, 2.25);
    canvas.Fill(opening.Grown(0.15), {dressed, 0.03F});
    canvas.Fill({opening.x - 0.28, opening.top() + 0.25, opening.width + 0.56, 0.12},
                {dressed, 0.1F});
    canvas.Fill({bay.x + 1.4, opening.top(), 0.2, 0.25}, {dressed * 1.04F, 0.07F});
    Window(canvas, own, opening, {.across = 2, .up = 3, .recess = 0.2F});
    Sill(canvas, opening, dressed);
    Railing(canvas, {opening.x, opening.y, opening.width, 0.7}, Hex(0x34363a), -0.02F);
  });
}

void RedBrick(Canvas& canvas, Key key) {
  LayBond(canvas, key, {Hex(0xa85c44), Hex(0x864636), Hex(0xa08470), 40, 160});
  canvas.Mottle(key.With("soot"), 1.8, 1.8, 0.04F);
  EachBay(canvas, key, [&](Key own, const Rect& bay) {
    const Rect opening = Opening(bay, 0.8, 1.26, 1.84);
    Window(canvas, own, opening, {.across = 2, .up = 2});
    Lintel(canvas, opening, 0.24, Hex(0xcdc2ac));
    Sill(canvas, opening, Hex(0xd6ccb8));
  });
}

void YellowBrick(Canvas& canvas, Key key) {
  LayBond(canvas, key, {Hex(0xd2b884), Hex(0xb89c6c), Hex(0xb4a78c), 40, 160});
  canvas.Mottle(key.With("soot"), 1.8, 1.8, 0.04F);
  for (int storey = 0; storey < 4; ++storey) {
    StringCourse(canvas, storey * 3.2, 0.16, Hex(0xa4664a), 0.025F);
  }
  EachBay(canvas, key, [&](Key own, const Rect& bay) {
    const Rect opening = Opening(bay, 0.8, 1.4, 1.76);
    Window(canvas, own, opening, {.across = 3, .up = 2, .bar = 0.03});
    for (int i = 0; i < 15; ++i) {
      canvas.Fill({opening.x - 0.0875 + i * 0.105, opening.top(), 0.105, 0.26},
                  {Hex(0xa86448) * (i % 2 == 0 ? 1 : 0.88F), 0.012F});
    }
    Sill(canvas, opening, Hex(0xe2dccc));
  });
}

void PlasterFront(Canvas& canvas, Key key) {
  constexpr std::array kPaints = {Hex(0x54705c), Hex(0x4c6654), Hex(0x5c7864)};
  const Rgb white = Hex(0xf2eee6);
  Plaster(canvas, key, Hex(0xeee8dc));
  Weather(canvas, key, 0.02F);
  for (int storey = 0; storey < 4; ++storey) StringCourse(canvas, storey * 3.2, 0.12, white, 0.04F);
  EachBay(canvas, key, [&](Key own, const Rect& bay) {
    const Rect opening = Opening(bay, 0.85, 1.1, 1.75);
    const Rgb paint = kPaints[own.With("paint").Below(kPaints.size())];
    canvas.Fill(opening.Grown(0.12), Trim(white, 0.02F));
    Sill(canvas, opening, white);
    if (own.With("shut").Chance(0.12)) {
      Slats(canvas, opening, Trim(paint, -0.04F), 0.08);
      canvas.Shade({bay.x + bay.width / 2, opening.y, 0, opening.height}, 0.6F, 0.6F);
      return;
    }
    Window(canvas, own, opening, {.across = 2, .up = 3, .bar = 0.03});
    Shutters(canvas, opening, paint);
  });
}

void TimberFrame(Canvas& canvas, Key key) {
  Plaster(canvas, key, Hex(0xeee6d2));
  const Texel oak = Trim(Hex(0x58402e), 0.03F);
  EachBay(canvas, key, [&](Key own, const Rect& bay) {
    const Rect opening = Opening(bay, 1.05, 1.1, 1.25);
    const bool crossed = own.With("crossed").Chance(0.5);
    canvas.Each(Opening(bay, 0.2, 1.1, 0.75), [&](Texel& texel, float u, float v) {
      const float off = crossed ? std::abs(u - 0.5F) - std::abs(v - 0.5F) : u - 0.5F;
      if (std::abs(off) < 0.07F) texel = oak;
    });
    canvas.Each({bay.x, bay.y, bay.width, bay.height}, [&](Texel& texel, float u, float v) {
      // A brace in each side panel, leaning on the window's posts.
      if (std::abs(0.5F - std::abs(u - 0.5F) - 0.02F - 0.22F * v) < 0.024F) texel = oak;
    });
    for (const double x : {bay.x, bay.right() - 0.1}) canvas.Fill({x, bay.y, 0.1, bay.height}, oak);
    for (const double x : {opening.x - 0.13, opening.right()}) {
      canvas.Fill({x, bay.y, 0.13, bay.height}, oak);
    }
    canvas.Fill({bay.x, opening.y - 0.13, bay.width, 0.13}, oak);
    canvas.Fill({opening.x, opening.top(), opening.width, 0.12}, oak);
    canvas.Fill({bay.x, bay.y, bay.width, 0.24}, Trim(Hex(0x4c3626), 0.06F));
    Window(canvas, own, opening, {.across = 2, .up = 3, .bar = 0.03, .recess = 0.07F});
  });
}

void House(Canvas& canvas, Key key) {
  const Rgb white = Hex(0xf4f2ec);
  Slats(canvas, canvas.whole(), {Hex(0xeeeae2)}, 0.175);
  canvas.Each(canvas.whole(), [](Texel& texel, float, float v) {
    const float boards = v * 32;
    texel.height = 0.015F * (std::floor(boards) - boards);
    texel.shade = 0.5F + texel.shade / 2;
  });
  canvas.Fill({0, 0, 12, 0.12}, {Hex(0xd4d0c8), 0.02F});
  EachBay(canvas, key, [&](Key own, const Rect& bay) {
    const int column = static_cast<int>(bay.x / bay.width + 0.25);
    if (bay.y == 0 && column == 1) {
      const Rgb paint = Hex(0x7c3830);
      canvas.Fill(Opening(bay, 0, 1.3, 2.3), Trim(white, 0.04F));
      canvas.Fill(Opening(bay, 0.1, 1, 2.05), Trim(paint, -0.08F));
      canvas.Fill(Opening(bay, 0.3, 0.7, 0.75), Trim(paint * 0.85F, -0.095F));
      Window(canvas, own, Opening(bay, 1.3, 0.7, 0.7), {paint, 2, 2, 0.03, 0.08F, 0});
      canvas.Fill(Opening(bay, 2.3, 1.6, 0.12), Trim(white, 0.1F));
      return;
    }
    const bool wide = bay.y == 0 && column != 3;
    const Rect opening = Opening(bay, 0.95, wide ? 1.8 : 1.05, 1.3);
    canvas.Fill(opening.Grown(0.09), Trim(white, 0.03F));
    Window(canvas, own, opening, {white, wide ? 3 : 2, 2, 0.035, 0.08F, 0.8});
    Sill(canvas, opening, white);
    if (!wide) Shutters(canvas, opening, Hex(0x48525c));
  });
}

void Factory(Canvas& canvas, Key key) {
  LayBond(canvas, key, {Hex(0x9c6048), Hex(0x7c4c3c), Hex(0x8c7868), 64, 96});
  canvas.Mottle(key.With("soot"), 2.5, 2.5, 0.06F);
  EachBay(canvas, key, [&](Key own, const Rect& bay) {
    for (const double x : {bay.x, bay.right() - 0.35}) {
      canvas.Each({x, bay.y, 0.35, bay.height}, [](Texel& texel, float, float) {
        texel.height += 0.1F;
        texel.shade *= 1.06F;
      });
    }
    const Rect opening = Opening(bay, 1.1, 3.3, 2.6);
    Window(canvas, own, opening, {Hex(0x38443e), 6, 4, 0.05, 0.15F, 0, Hex(0x60787c)});
    const Rect panes = opening.Grown(-0.06);
    for (int i = 0; i < 24; ++i) {
      const float dirt = own.With(i).Uniform(0.8, 1.25);
      const int row = i / 6;
      canvas.Shade({panes.x + i % 6 * panes.width / 6, panes.y + row * panes.height / 4,
                    panes.width / 6, panes.height / 4},
                   dirt, dirt);
    }
    Lintel(canvas, opening, 0.28, Hex(0xaca69a));
    Sill(canvas, opening, Hex(0xaca69a));
  });
}

void Blank(Canvas& canvas, Key key) {
  Plaster(canvas, key, Hex(0xe0dbd0));
  Weather(canvas, key, 0.015F);
}

constexpr std::array<Painter, 8> kTraditionalPainters = {{
    {"facade/stone", 640, 640, Stone},
    {"facade/red_brick", 640, 640, RedBrick},
    {"facade/yellow_brick", 640, 640, YellowBrick},
    {"facade/plaster", 640, 640, PlasterFront},
    {"facade/timber_frame", 640, 640, TimberFrame},
    {"facade/house", 640, 320, House},
    {"facade/factory", 768, 384, Factory},
    {kBlankWall.name, 128, 128, Blank},
}};

}  // namespace

std::span<const Painter> TraditionalFacadePainters() { return kTraditionalPainters; }

}  // namespace citygen::material
