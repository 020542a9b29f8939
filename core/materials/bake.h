// Turns painted texels, or a user's pictures, into the maps of a material.

#pragma once

#include <array>

#include "core/materials/canvas.h"
#include "core/materials/png.h"

namespace citygen {
namespace v1 {
class Material;
}

namespace material {

// Sets the name, the size, the bays and the storeys.
void Describe(const MaterialSpec& spec, v1::Material& out);

// Sets the colour map, and the base colour to its mean.
void SetColour(const Picture& colour, v1::Material& out);

// Its colours multiplied by `tint`, in linear light.
Picture Tinted(Picture colour, const std::array<double, 3>& tint);

// The normals of a grey relief that covers the tile and is `depth` metres from white to black.
Picture NormalsOf(const Picture& relief, const MaterialSpec& spec, double depth);

// Leaves out the maps that would be uniform. Hollows are darkened, so that relief still shows where
// it is not traced.
v1::Material Bake(const Canvas& canvas);

}  // namespace material
}  // namespace citygen
