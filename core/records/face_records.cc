#include "core/records/face_records.h"

#include "citygen/v1/params.pb.h"

namespace citygen {

bool IsPaved(const v1::CellParams& params, const BuiltBlock& built) {
  if (params.lots().method() != v1::LOT_METHOD_PERIMETER &&
      params.buildings().footprint() != v1::FOOTPRINT_HINT_INDUSTRIAL) {
    return false;
  }
  double covered = 0;
  for (const Building& building : *built.buildings) covered += Area(building.body.plan);
  const double least = params.lots().method() == v1::LOT_METHOD_PERIMETER ? 0.55 : 0.33;
  return covered > least * Area(built.block->outline.corners);
}

size_t MemoryUsed(const FaceRecords& face) {
  // Roughly what the stages keep of the footpath, ground and streets of a block.
  constexpr size_t kBytesPerBlock = 12000;
  size_t bytes = 0;
  for (const BuiltBlock& built : face.blocks) {
    bytes += kBytesPerBlock + built.block->ground.points().size() * kBytesPerGroundPoint +
             std::span(*built.lots).size_bytes() + std::span(*built.props).size_bytes() +
             built.buildings->capacity() * sizeof(Building);
  }
  return bytes;
}

}  // namespace citygen
