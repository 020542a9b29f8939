#include "core/network/cross_section.h"

#include <algorithm>

#include "citygen/v1/params.pb.h"

namespace citygen {

CrossSection MakeCrossSection(const google::protobuf::RepeatedPtrField<v1::RoadStrip>& strips) {
  constexpr double kLeast = 0.015;  // Of a strip, or of the road beside one.
  std::vector<v1::RoadStrip> sorted(strips.begin(), strips.end());
  std::stable_sort(sorted.begin(), sorted.end(),
                   [](const auto& a, const auto& b) { return a.start() < b.start(); });
  CrossSection section;
  for (const v1::RoadStrip& strip : sorted) {
    const double free = section.empty() ? 0 : section.back().end + kLeast;
    const double start = std::max(free, strip.start() < kLeast ? 0 : strip.start());
    const double end = std::min(strip.start() + strip.width(), 1 - 2 * kLeast);
    if (end - start < kLeast) continue;
    section.push_back({start, end, strip.height(), strip.surface() == v1::STRIP_SURFACE_GRASS});
  }
  return section;
}

}  // namespace citygen
