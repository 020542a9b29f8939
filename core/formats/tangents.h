#pragma once

#include <array>
#include <vector>

#include "core/mesh/mesh.h"

namespace citygen {

// For each vertex, as glTF has it: the unit vector along which u grows, square to the normal, and
// the sign that makes their cross product point up the picture.
std::vector<std::array<float, 4>> Tangents(const MeshPart& part);

}  // namespace citygen
