// Surfaces for carriageways, water and bridges. All are shaded.

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/materials/catalog.h"
#include "core/mesh/mesh_builder.h"
#include "core/streets/paving.h"
#include "core/terrain/terrain.h"

namespace citygen {

// The triangles, with a texture that lies flat on the plan and runs along `direction`.
SurfaceMesh FlatSurface(const MaterialSpec& material, std::span<const Vec3> points,
                        std::span<const Triangle> triangles, Vec2 direction = {1, 0});

// Some of a paving's strips and plates, by their numbers.
struct PavedPart {
  std::vector<uint32_t> strips;
  std::vector<uint32_t> plates;
};

// `side_streets` are where other streets join the paving's centre lines.
std::vector<SurfaceMesh> CarriagewaySurfaces(const PavedArea& paving,
                                             std::span<const Vec2> side_streets);
std::vector<SurfaceMesh> CarriagewaySurfaces(const PavedArea& paving, const PavedPart& part,
                                             std::span<const Vec2> side_streets);

// Covers all that the part's surfaces depend on. Nothing if it has raised strips, which also depend
// on their neighbours and on side streets.
std::optional<Key> KeyOf(const PavedArea& paving, const PavedPart& part);

SurfaceMesh WaterSurface(std::span<const Polygon> water, const Terrain& terrain);

// Metres by which the sides of a deck stop short of its floor, so that none shows through it.
inline constexpr double kDeckRecess = 0.05;

// The sides and underside of as much of a floor as is over water, with abutments at the shores.
SurfaceMesh DeckSurface(const PavedArea& floor, const Terrain& terrain);

struct Pier {
  Ring plan;
  double foot;
  double top;
};

std::vector<Pier> PlacePiers(const Roadway& roadway, const Terrain& terrain);
void AddPier(const Pier& pier, MeshBuilder& mesh);

}  // namespace citygen
