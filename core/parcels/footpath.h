// The raised footpath inside a kerb, for blocks and for the land outside alike.

#pragma once

#include <span>
#include <vector>

#include "core/mesh/surface_mesh.h"
#include "core/streets/kerbs.h"

namespace citygen {

// Metres by which a kerb goes on below the road, which hides any hairline between the two.
inline constexpr double kKerbFooting = 0.12;

// What a footpath of that width leaves of the outline.
std::vector<Polygon> InsideFootpath(const BlockOutline& outline, double width);

// From the kerbs to the rings `inside`, which become its rims. It lists no strips or plates.
PavedArea PaveFootpath(std::span<const Rim> kerbs, std::span<const Ring> inside, double width,
                       double height);

// A wall on one edge of a footpath's rim, if that is above water. The surface is not yet shaded.
void AddParapet(Vec3 a, Vec3 b, const Terrain& terrain, SurfaceMesh& surface);

}  // namespace citygen
