// Says which chunk each part of a face or a road is drawn in. What is passed must last until the
// builder has finished.

#pragma once

#include "core/chunks/chunk_set.h"
#include "core/records/face_records.h"

namespace citygen {

// In full detail.
void AddFace(const FaceRecords& face, const std::shared_ptr<const Terrain>& terrain,
             bool debug_layers, ChunkSetBuilder& chunks);

// A cell below full detail. `key` covers all the rest.
void AddSimpleCell(const FaceRecords& face, Lod lod, Key key, const Terrain& terrain,
                   ChunkWork& work, ChunkSetBuilder& chunks);

// Piers, and the debug layer of samples. The carriageway belongs to the faces beside it.
void AddRoad(const PlottedRoad& road, const Terrain& terrain, bool debug_layers,
             ChunkSetBuilder& chunks);

}  // namespace citygen
