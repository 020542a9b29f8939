// Facades of glass, concrete and steel.

#include <array>
#include <string_view>

#include "core/materials/joinery.h"
#include "core/materials/masonry.h"
#include "core/materials/painters.h"

namespace citygen::material {
namespace {

void CurtainWall(Canvas& canvas, Key key, Rgb glass, Rgb spandrel, Rgb mullion, int panes) {
  constexpr double kSpandrel = 0.95;
  const Texel metal = {mullion, 0, 0.45F, 0.4F, 0};
  EachBay(canvas, key, [&](Key bay_key, const Rect& bay) {
    const double width = bay.width / panes;
    for (int i = 0; i < panes; ++i) {
      const Key own = bay_key.With(i);
      const Rect pane = {bay.x + i * width, bay.y + kSpandrel, width, bay.height - kSpandrel};
      // Big sheets of glass take the tint, so that towers differ.
      canvas.Fill(pane, {glass * own.Uniform(0.94, 1.04), -0.09F, 0.1F, 0.85F});
      if (own.With("blind").Chance(0.22)) {
        const double drop = own.With("drop").Uniform(0.5, 1.8);
        canvas.Fill({pane.x, pane.top() - drop, width, drop},
                    {Blend(glass, Hex(0xd8d8d0), 0.12F), -0.09F, 0.14F, 0.78F});
      }
      canvas.Fill({pane.x, bay.y, width, kSpandrel}, {spandrel, -0.07F, 0.22F, 0.7F});
    }
    for (const double y : {0.0, kSpandrel}) canvas.Fill({bay.x, bay.y + y, bay.width, 0.05}, metal);
    for (int i = 1; i < panes; ++i) {
      canvas.Fill({bay.x + i * width - 0.025, bay.y, 0.05, bay.height}, metal);
    }
    for (const double x : {bay.x, bay.right() - 0.06}) {
      canvas.Fill({x, bay.y, 0.06, bay.height}, metal);
    }
  });
}

void GlassTower(Canvas& canvas, Key key) {
  CurtainWall(canvas, key, Hex(0x8fb4cc), Hex(0x6c8fa6), Hex(0xc4ccd2), 2);
}

void DarkGlass(Canvas& canvas, Key key) {
  CurtainWall(canvas, key, Hex(0x5c7480), Hex(0x39444c), Hex(0x6a6258), 3);
}

void Office(Canvas& canvas, Key key) {
  LayBond(canvas, key, {Hex(0xdcd9d0), Hex(0xd0cdc5), Hex(0xa8a59e), 8, 4, 0});
  Weather(canvas, key, 0.02F);
  const WindowStyle style = {Hex(0x4a5054), 1, 1, 0.05, 0.1F, 0.3, Hex(0x557488)};
  EachBay(canvas, key, [&](Key own, const Rect& bay) {
    const Rect ribbon = {bay.x, bay.y + 1.05, bay.width, 1.85};
    for (int i = 0; i < 2; ++i) {
      Window(canvas, own.With(i), {bay.x + i * 1.5, ribbon.y, 1.5, ribbon.height}, style);
    }
    canvas.Fill({bay.x, ribbon.y - 0.06, bay.width, 0.06}, Trim(Hex(0xa0a4a6), 0.04F));
  });
}

void Concrete(Canvas& canvas, Key key) {
  Plaster(canvas, key, Hex(0xc2beb4));
  Weather(canvas, key, 0.04F);
  EachBay(canvas, key, [&](Key own, const Rect& bay) {
    const Rect recess = Opening(bay, 0.3, 2.3, 2.7);
    canvas.Each(recess, [](Texel& texel, float, float) {
      texel.height = -0.14F;
      texel.shade *= 0.8F;
    });
    Window(canvas, own, Opening(bay, 1, 2.3, 2), {Hex(0x3c3e40), 2, 1, 0.06, 0.26F, 0.45});
    canvas.Shade({bay.x, bay.y, bay.width, 0}, 0.8F, 0.8F);
  });
}

void Apartments(Canvas& canvas, Key key) {
  constexpr std::array kPanels = {Hex(0xb4684a), Hex(0x9aa8ac), Hex(0xc8a468), Hex(0x9aa8ac)};
  Plaster(canvas, key, Hex(0xe4ded2));
  Weather(canvas, key, 0.02F);
  EachBay(canvas, key, [&](Key own, const Rect& bay) {
    canvas.Fill({bay.x, bay.y, bay.width, 0.22}, {Hex(0xc6c1b8), 0.03F});
    const int column = static_cast<int>(bay.x / bay.width + 0.25);
    if (column == 0 || column == 3) {
      const Rect opening = Opening(bay, 1, 1.8, 1.5);
      Window(canvas, own, opening, {Hex(0x54585c), 2, 1, 0.06, 0.13F, 0.7});
      Sill(canvas, opening, Hex(0xb8b8b4));
      return;
    }
    const Rect loggia = Opening(bay, 0.22, 2.8, 2.5);
    canvas.Fill(loggia, {Hex(0xaaa49a), -0.3F});
    Window(canvas, own, Opening(bay, 0.22, 2.2, 2.2), {Hex(0xdedcd6), 3, 1, 0.06, 0.32F, 0.7});
    Railing(canvas, {loggia.x, loggia.y, loggia.width, 1.05}, Hex(0x484c50), 0);
    canvas.Fill({loggia.x + 0.1, loggia.y + 0.1, loggia.width - 0.2, 0.72},
                Trim(kPanels[own.With("panel").Below(kPanels.size())], 0.02F));
  });
}

// Letters of level and upright strokes; it has only those that the signs use.
void Lettering(Canvas& canvas, std::string_view word, const Rect& board, Rgb colour) {
  constexpr double kPitch = 0.36;
  constexpr double kWide = 0.25;
  constexpr double kHigh = 0.32;
  constexpr double kStroke = 0.06;
  constexpr double kMiddle = (kHigh - kStroke) / 2;
  constexpr std::string_view kAlphabet = "ACEFHLOPSTU";
  constexpr std::array kLetters = {0b01101111, 0b01010011, 0b01110011, 0b01100011,
                                   0b00101111, 0b00010011, 0b01011111, 0b01101011,
                                   0b01110110, 0b11000000, 0b00011111};
  // From the lowest bit: lower and upper left, lower and upper right, bottom, middle, top, stem.
  constexpr std::array<Rect, 8> kStrokes = {{{0, 0, kStroke, kHigh - kMiddle},
                                             {0, kMiddle, kStroke, kHigh - kMiddle},
                                             {kWide - kStroke, 0, kStroke, kHigh - kMiddle},
                                             {kWide - kStroke, kMiddle, kStroke, kHigh - kMiddle},
                                             {0, 0, kWide, kStroke},
                                             {0, kMiddle, kWide, kStroke},
                                             {0, kHigh - kStroke, kWide, kStroke},
                                             {(kWide - kStroke) / 2, 0, kStroke, kHigh}}};
  for (size_t i = 0; i < word.size(); ++i) {
    const double x = board.x + (board.width - word.size() * kPitch) / 2 + i * kPitch;
    const double y = board.y + (board.height - kHigh) / 2;
    const int letter = kLetters[kAlphabet.find(word[i])];
    for (size_t s = 0; s < kStrokes.size(); ++s) {
      if ((letter >> s & 1) == 0) continue;
      const Rect& stroke = kStrokes[s];
      canvas.Fill({x + stroke.x, y + stroke.y, stroke.width, stroke.height}, Trim(colour, 0.06F));
    }
  }
}

void Display(Canvas& canvas, Key key, const Rect& window) {
  constexpr std::array kGoods = {Hex(0xb89860), Hex(0x9c5444), Hex(0xc8c0ac), Hex(0x5c7c88),
                                 Hex(0x7c8c58)};
  for (int shelf = 0; shelf < 2; ++shelf) {
    const double y = window.y + 0.1 + shelf * 0.65;
    canvas.Fill({window.x + 0.1, y, window.width - 0.2, 0.04}, Glass(Hex(0x988c78), -0.185F, 0.2F));
    for (int i = 0; 0.45 + i * 0.28 < window.width; ++i) {
      const Key own = key.With(shelf).With(i);
      if (own.With("sold").Chance(0.25)) continue;
      canvas.Fill({window.x + 0.15 + i * 0.28, y + 0.04, own.With("width").Uniform(0.1, 0.24),
                   own.With("height").Uniform(0.15, 0.45)},
                  Glass(kGoods[own.Below(kGoods.size())] * 0.85F, -0.185F, 0.2F));
    }
  }
}

void ShopFront(Canvas& canvas, Key key) {
  constexpr std::array kPaints = {Hex(0x2c5444), Hex(0x84302c), Hex(0x2c4060), Hex(0x3c3834)};
  constexpr std::array kSigns = {"PHOTO", "CAFE", "OUTLET", "SHOES"};
  LayBond(canvas, key, {Hex(0xcfc8ba), Hex(0xc0b8a8), Hex(0x989084), 16, 8});
  StringCourse(canvas, 3.8, 0.2, Hex(0xdcd6c8), 0.08F);
  EachBay(canvas, key, [&](Key own, const Rect& bay) {
    const int shop = static_cast<int>(bay.x / bay.width + 0.25);
    const Rgb paint = kPaints[shop];
    const Rect front = Opening(bay, 0, 3.5, 3.05);
    const Rect board = Opening(bay, 3.05, 3.6, 0.6);
    const bool door_first = shop % 2 == 0;
    const Rect window = {front.x + (door_first ? 1.2 : 0.1), 0.6, 2.2, 2.3};
    const Rect door = {front.x + (door_first ? 0.1 : 2.4), 0.35, 1, 2.05};
    const WindowStyle glazing = {paint * 0.8F, 1, 1, 0.04, 0.16F, 0};
    canvas.Fill(front, Trim(paint, -0.08F));
    canvas.Fill({window.x, 0.12, window.width, 0.36}, Trim(paint * 0.8F, -0.1F));
    Window(canvas, own, window, glazing);
    Display(canvas, own, window);
    Window(canvas, own.With("door"), door, glazing);
    Window(canvas, own.With("fanlight"), {door.x, 2.48, door.width, 0.42}, glazing);
    canvas.Fill({door.x + 0.1, 0.95, 0.03, 0.35}, Trim(Hex(0xd0b878), -0.12F));
    canvas.Fill(board, Trim(paint, 0.05F));
    Lettering(canvas, kSigns[shop], board, Hex(0xeadcb0));
    if (shop != 1 && shop != 2) return;
    for (int i = 0; i < 14; ++i) {
      const Rect stripe = {front.x + i * 0.25, 2.6, 0.25, 0.45};
      canvas.Fill(stripe, Trim(i % 2 == 0 ? paint * 1.3F : Hex(0xe8e2d4), 0.08F));
      canvas.Shade(stripe, 1.05F, 0.8F);
    }
  });
}

void Warehouse(Canvas& canvas, Key key) {
  Corrugate(canvas, Hex(0xdcdedc), 80);
  canvas.Fill({0, 0, 24, 0.9}, {Hex(0xa8a59e), 0.03F, 0.9F, 0, 0});
  StringCourse(canvas, 5.65, 0.35, Hex(0x98a0a8), 0.04F);
  Weather(canvas, key, 0.03F);
  EachBay(canvas, key, [&](Key own, const Rect& bay) {
    for (const double x : {bay.x, bay.right() - 0.12}) {
      canvas.Fill({x, 0, 0.12, 5.65}, {Hex(0xb0b6ba), 0.04F, 0.55F});
    }
    const int column = static_cast<int>(bay.x / bay.width + 0.25);
    if (column == 1) {
      canvas.Fill(Opening(bay, 0, 4.2, 4.4), Trim(Hex(0xd0a838), 0.04F));
      Slats(canvas, Opening(bay, 0, 3.9, 4.25), Trim(Hex(0x8c969e), -0.15F), 0.25);
      return;
    }
    Window(canvas, own, Opening(bay, 3.9, 4.4, 1), {Hex(0x6c7478), 4, 1, 0.06, 0.08F, 0});
    if (column == 3) {
      canvas.Fill(Opening(bay, 0, 1.2, 2.25), Trim(Hex(0x50565c), 0.04F));
      canvas.Fill(Opening(bay, 0, 1, 2.15), Trim(Hex(0x3c5c80), -0.06F));
    }
  });
}

constexpr std::array<Painter, 7> kModernPainters = {{
    {"facade/glass_tower", 512, 512, GlassTower},
    {"facade/dark_glass", 512, 512, DarkGlass},
    {"facade/office", 512, 512, Office},
    {"facade/concrete", 512, 512, Concrete},
    {"facade/apartments", 640, 640, Apartments},
    {"facade/shop_front", 1024, 256, ShopFront},
    {"facade/warehouse", 960, 240, Warehouse},
}};

}  // namespace

std::span<const Painter> ModernFacadePainters() { return kModernPainters; }

}  // namespace citygen::material
