#pragma once

#include <array>
#include <cstdint>

namespace citygen {

// A level of detail, numbered as in ChunkInfo. Neighbours meet edge to edge at any two levels.
enum class Lod : uint8_t {
  kFull,
  kExtrusions,  // Plain buildings on simple roads.
  kMasses,      // One mass for each block.
};

inline constexpr std::array kLods = {Lod::kFull, Lod::kExtrusions, Lod::kMasses};

// Metres, at least, between the inner points of the ground.
constexpr double GroundSpacing(Lod lod) {
  return lod == Lod::kFull ? 0 : lod == Lod::kExtrusions ? 64 : 128;
}

}  // namespace citygen
