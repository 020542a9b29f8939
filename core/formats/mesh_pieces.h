// Takes a chunk's mesh apart, for formats that know a building by the name of an object.

#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "core/chunks/chunk.h"

namespace citygen {

struct MeshPiece {
  std::string name;
  std::vector<MeshPart> parts;  // Never empty.
};

// Such as "buildings_cell12_3_-1_0": unique in a city, and fit for any format's names.
std::string ChunkName(const v1::ChunkInfo& info);

// A piece called "building_ID" for each building, then one with the chunk's name for the rest.
std::vector<MeshPiece> SplitByBuilding(const Chunk& chunk);

// The triangles `indices` of `part`, with only the vertices that they use.
MeshPart Extract(const MeshPart& part, std::span<const uint32_t> indices);

// The triangles of each rough hue, by the colour that their material is to have. Their vertices
// keep only their shade of it, so a reader that ignores vertex colours still tells bark from
// leaves.
std::vector<std::pair<Colour, MeshPart>> SplitByHue(const MeshPart& part);

// The mesh's origin in glTF's axes.
std::array<double, 3> GltfOrigin(const Mesh& mesh);

// Files have no colours for instances, so each tint becomes a variant of a model's materials. The
// instances that this returns are white.
std::map<Colour, std::vector<Instance>> ByTint(std::span<const Instance> instances);
std::string TintedName(const std::string& material, Colour tint);

}  // namespace citygen
