// Writes one mesh as a GLB. Materials are named and untextured, and the scene's origin is the
// mesh's. The bytes depend on the mesh alone. Clients rely on docs/chunks.md, which has the format.
//
// Each set of instances is a root node with no mesh, whose `extras.prototype` is the id of the
// chunk that has the shape. That chunk's GLB has one mesh, in metres, and an empty scene.

#pragma once

#include <string>

#include "core/mesh/mesh.h"

namespace citygen {

// Instances are the children of their set's node, with any tint in `extras.tint`.
std::string EncodePlain(const Mesh& mesh);
std::string EncodePlainPrototype(const Prototype& prototype);

// Quantised on one lattice for the whole world, compressed by meshopt, then by zstd. Instances are
// attributes of EXT_mesh_gpu_instancing, with `_COLOR_0` if any is tinted.
std::string EncodeCompact(const Mesh& mesh);
std::string EncodeCompactPrototype(const Prototype& prototype);

}  // namespace citygen
