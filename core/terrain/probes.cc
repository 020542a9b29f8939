#include "core/terrain/probes.h"

#include <algorithm>

namespace citygen {

double SurfaceHeight(const Terrain& terrain, Vec2 p) {
  const double height = terrain.Height(p);
  return terrain.has_water() ? std::max(height, terrain.WaterLevel(p)) : height;
}

Vec2 Gradient(const Terrain& terrain, Vec2 p, double reach) {
  const auto rise = [&](Vec2 step) { return terrain.Height(p + step) - terrain.Height(p - step); };
  return Vec2{rise({reach, 0}), rise({0, reach})} / (2 * reach);
}

bool IsWet(const Terrain& terrain, Vec2 p) {
  return terrain.has_water() && terrain.Height(p) < terrain.WaterLevel(p);
}

bool IsNearWater(const Terrain& terrain, Vec2 p, Vec2 offset) {
  return IsWet(terrain, p + offset) || IsWet(terrain, p + Left(offset)) ||
         IsWet(terrain, p - offset) || IsWet(terrain, p - Left(offset));
}

double WetLength(const Terrain& terrain, std::span<const Vec2> line, double probe_spacing) {
  double wet = 0;
  for (size_t i = 0; terrain.has_water() && i + 1 < line.size(); ++i) {
    const double length = Distance(line[i], line[i + 1]);
    const int probes = 1 + static_cast<int>(length / probe_spacing);
    for (int probe = 0; probe < probes; ++probe) {
      if (IsWet(terrain, Lerp(line[i], line[i + 1], (probe + 0.5) / probes)))
        wet += length / probes;
    }
  }
  return wet;
}

}  // namespace citygen
