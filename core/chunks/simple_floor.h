// The floor of a cell below full detail: unmarked roads, flush footpaths and coarse ground.
//
// It covers the cell exactly once, and keeps every point of the centre lines round it, so it meets
// a neighbour of any level edge to edge.

#pragma once

#include <vector>

#include "core/chunks/lod.h"
#include "core/records/face_records.h"

namespace citygen {

// All are shaded.
struct SimpleFloor {
  std::vector<SurfaceMesh> primary_roads;
  std::vector<SurfaceMesh> streets;
  std::vector<SurfaceMesh> blocks;
};

SimpleFloor MakeSimpleFloor(const FaceRecords& face, Lod lod, const Terrain& terrain);

}  // namespace citygen
