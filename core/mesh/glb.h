// Writes one mesh as a GLB. Materials are named and untextured, and the scene's origin is the
// mesh's. The bytes depend on the mesh alone.

#pragma once

#include <string>

#include "core/mesh/mesh.h"

namespace citygen {

std::string EncodePlain(const Mesh& mesh);

// Quantised on one lattice for the whole world, compressed by meshopt, then by zstd.
std::string EncodeCompact(const Mesh& mesh);

}  // namespace citygen
