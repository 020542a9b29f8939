// Ground, water, roads and roofs.

#include <array>
#include <cmath>

#include "core/geometry/portable_math.h"
#include "core/materials/masonry.h"
#include "core/materials/painters.h"

namespace citygen::material {
namespace {

constexpr Rgb kRoadPaint = Hex(0xdcdad2);

// Has no broad patches, which would show the tile repeating from the air.
void Grass(Canvas& canvas, Key key) {
  const Clouds tufts(key.With("tufts"), 48, 48);
  const Clouds patches(key.With("patches"), 11, 11);
  canvas.Each(canvas.whole(), [&](Texel& texel, float u, float v) {
    const float dry = std::floor(3 + 1.7F * tufts.At(u, v) + 1.2F * patches.At(u, v)) / 5;
    texel = {Blend(Hex(0x5c7c3c), Hex(0x748a48), dry), 0, 1};
  });
  canvas.Speckle(key, 0.08F);
}

void Yard(Canvas& canvas, Key key) {
  LayBond(canvas, key, {Hex(0x8e8c82), Hex(0x86857c), Hex(0x706e67), 2, 2, 0});
  canvas.Mottle(key.With("stains"), 0.9, 0.9, 0.03F);
  canvas.Speckle(key, 0.02F);
}

void Water(Canvas& canvas, Key key) {
  canvas.Fill(canvas.whole(), {Hex(0x2c5868), 0, 0.12F});
  for (int wave = 0; wave < 20; ++wave) {
    // Whole numbers of crests each way, so that the tile repeats.
    const Key own = key.With(wave);
    const int across = own.With("across").Below(17) - 8;
    const int up = 2 + own.With("up").Below(12);
    const double size = 0.16 / std::sqrt(across * across + up * up);
    const double phase = own.Uniform();
    canvas.Each(canvas.whole(), [&](Texel& texel, float u, float v) {
      texel.height += size * Direction(2 * kPi * (across * u + up * v + phase)).x;
    });
  }
}

// Paints a marking in metres from the centre line, which is the top of the picture.
void Mark(Canvas& canvas, double along, double length, double out, double width) {
  canvas.Fill({along, canvas.spec().height - out - width, length, width}, {kRoadPaint});
}

// The same on every road, so that streets and junctions meet with no seam.
template <typename Markings>
void Road(Canvas& canvas, Key key, Markings mark) {
  canvas.Fill(canvas.whole(), {Hex(0x5f5f5b)});
  mark();
  canvas.Mottle(key.With("wear"), 0.7, 0.7, 0.025F);
  canvas.Speckle(key, 0.05F);
}

void Asphalt(Canvas& canvas, Key key) {
  Road(canvas, key, [] {});
}

void Street(Canvas& canvas, Key key) {
  Road(canvas, key, [&] { Mark(canvas, 2.5, 3, 0, 0.07); });
}

void Avenue(Canvas& canvas, Key key) {
  Road(canvas, key, [&] {
    Mark(canvas, 0, 8, 0.08, 0.11);
    Mark(canvas, 2.5, 3, 3.3, 0.13);
    Mark(canvas, 0, 8, 6.5, 0.11);
  });
}

void Crossing(Canvas& canvas, Key key) {
  Road(canvas, key, [&] {
    for (int stripe = 0; stripe < 4; ++stripe) Mark(canvas, 0.5, 3, 0.22 + stripe * 0.9, 0.46);
  });
}

void Paving(Canvas& canvas, Key key) {
  LayBond(canvas, key, {Hex(0xb9b4aa), Hex(0xaaa69e), Hex(0x8a867e), 5, 8});
  canvas.Speckle(key, 0.02F);
}

void Kerb(Canvas& canvas, Key key) {
  canvas.Fill(canvas.whole(), {Hex(0xc2c0ba)});
  for (int i = 0; i < 4; ++i) canvas.Shade({i * 1.0, 0, 0, 1}, 0.7F, 0.7F);
  canvas.Speckle(key, 0.035F);
}

void Bridge(Canvas& canvas, Key key) {
  LayBond(canvas, key, {Hex(0xb8b4aa), Hex(0xaca89f), Hex(0x908c84), 4, 8});
  Weather(canvas, key, 0.04F);
}

void FlatRoof(Canvas& canvas, Key key) {
  LayBond(canvas, key, {Hex(0x9c9a96), Hex(0x92918e), Hex(0x82817e), 2, 8});
  canvas.Mottle(key.With("puddles"), 1.6, 1.6, 0.04F);
  canvas.Speckle(key, 0.025F);
}

// Each course lies on the one below it.
void Lap(Canvas& canvas, int courses) {
  canvas.Each(canvas.whole(), [&](Texel& texel, float, float v) {
    const float up = v * courses - std::floor(v * courses);
    texel.height += 0.02F * (1 - up);
    texel.shade *= up > 0.8F ? 0.78F : 1.04F;
  });
}

void TileRoof(Canvas& canvas, Key key) {
  constexpr int kAcross = 16;
  LayBond(canvas, key, {Hex(0xb4744e), Hex(0x925a3e), Hex(0x7c4c34), kAcross, 16, 0});
  canvas.Each(canvas.whole(), [&](Texel& texel, float u, float) {
    const float off = 2 * (u * kAcross - std::floor(u * kAcross)) - 1;
    texel.height += 0.035F * (1 - off * off);
    texel.shade *= 1.04F - 0.12F * off * off;
  });
  Lap(canvas, 16);
}

void SlateRoof(Canvas& canvas, Key key) {
  LayBond(canvas, key, {Hex(0x727880), Hex(0x5c626a), Hex(0x464a50), 16, 16});
  Lap(canvas, 16);
  canvas.Each(canvas.whole(), [](Texel& texel, float, float) { texel.roughness = 0.65F; });
}

void MetalRoof(Canvas& canvas, Key key) {
  Corrugate(canvas, Hex(0xb4babe), 8);
  Weather(canvas, key, 0.025F);
}

void White(Canvas& canvas, Key) { canvas.Fill(canvas.whole(), {Hex(0xffffff)}); }

constexpr std::array<Painter, 16> kSurfacePainters = {{
    {kGrass.name, 256, 256, Grass},
    {kYard.name, 192, 192, Yard},
    {kWater.name, 128, 128, Water},
    {kAsphalt.name, 192, 192, Asphalt},
    {kStreet.name, 192, 128, Street},
    {kAvenue.name, 192, 224, Avenue},
    {kCrossing.name, 128, 128, Crossing},
    {kPaving.name, 240, 240, Paving},
    {kKerb.name, 192, 48, Kerb},
    {kBridge.name, 256, 256, Bridge},
    {kFlatRoof.name, 192, 192, FlatRoof},
    {kTileRoof.name, 192, 192, TileRoof},
    {kSlateRoof.name, 192, 192, SlateRoof},
    {kMetalRoof.name, 192, 192, MetalRoof},
    {kDetail.name, 1, 1, White},
    {kDebug.name, 1, 1, White},
}};

}  // namespace

std::span<const Painter> SurfacePainters() { return kSurfacePainters; }

}  // namespace citygen::material
