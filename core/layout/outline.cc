#include "core/layout/outline.h"

#include "core/base/status_macros.h"
#include "core/city/city_model.h"
#include "core/geometry/contour.h"
#include "core/geometry/noise.h"
#include "core/geometry/portable_math.h"
#include "core/layout/tidy.h"
#include "core/network/centre_line.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

constexpr double kShoreSetback = 70;  // Metres from the water to a road along it.

// Metres by which `p` is too near the water, roughly; negative if it is not.
double BeyondShore(const Terrain& terrain, Vec2 p) {
  constexpr int kDirections = 8;
  constexpr double kStep = kShoreSetback / 2;
  if (IsWet(terrain, p)) return kShoreSetback;
  for (int ring = 1; terrain.has_water() && ring <= 4; ++ring) {
    for (int i = 0; i < kDirections; ++i) {
      const Vec2 probe = p + Direction((2 * i + ring) * kPi / kDirections) * (ring * kStep);
      if (IsWet(terrain, probe)) return kShoreSetback - (ring - 0.5) * kStep;
    }
  }
  return terrain.has_water() ? -kShoreSetback : -kInfinity;
}

// In the same rough metres, as if the slope changed by 1 in a kilometre.
double BeyondSlope(const Site& site, Vec2 p) {
  if (site.max_slope == kInfinity) return -kInfinity;
  return 1000 * (Length(Gradient(site.terrain, p, 70)) - site.max_slope);
}

}  // namespace

double BeyondRim(const Site& site, Vec2 p) {
  // Between a circle and a square, so that the city fills most of its site.
  const Vec2 way = Unit(p - site.centre);
  const double squareness = 1 / std::sqrt(std::sqrt(1 - 1.2 * way.x * way.x * way.y * way.y));
  const double wobble = 0.93 + 0.12 * Noise(site.key.With("rim"), way * 1.1);
  return Distance(p, site.centre) - site.size / 2 * squareness * std::min(1.0, wobble);
}

std::vector<Polyline> Outline(const Site& site) {
  const double step = std::max(site.spacing / 16, site.size / 500);
  const auto beyond = [&](Vec2 p) {
    return std::max({BeyondRim(site, p), BeyondShore(site.terrain, p), BeyondSlope(site, p)});
  };
  std::vector<Polyline> outline;
  for (Ring& ring :
       NegativeArea(beyond, Box{site.centre, site.centre}.Grown(0.55 * site.size), step)) {
    // Ponds and skerries get no road round them.
    if (std::abs(Area(ring)) < 0.2 * site.spacing * site.spacing) continue;
    ring.push_back(ring.front());
    Polyline line = Resample(ring, step);
    for (int pass = 0; pass < 6; ++pass) line = Smooth(line);
    outline.push_back(std::move(line));
  }
  return outline;
}

absl::StatusOr<Sketch> Enclose(const Site& site, const std::vector<Polyline>& outline,
                               const std::vector<Polyline>& lines) {
  Sketch sketch;
  for (const auto* list : {&outline, &lines}) {
    for (const Polyline& line : *list) {
      // In short runs, as a road has two different ends and a greatest length.
      const size_t run = std::clamp<size_t>(line.size() / 3, 1, 40);
      for (size_t i = 0; i + 1 < line.size(); i += run) {
        const Polyline part(line.begin() + i, line.begin() + std::min(i + run + 1, line.size()));
        sketch.roads.push_back({sketch.AddNode(part.front()), sketch.AddNode(part.back()), part});
      }
    }
  }
  RETURN_IF_ERROR(Planarise(sketch).status());
  std::erase_if(sketch.roads, [&](const Sketch::Road& road) {
    return BeyondRim(site, Resample(road.course, PolylineLength(road.course) / 2)[1]) >
           site.spacing / 25;
  });
  PruneDeadEnds(kInfinity, sketch);
  TidyCounts counts;
  ASSIGN_OR_RETURN(sketch, Tidy(std::move(sketch), 0.14 * site.spacing, counts));
  for (Sketch::Road& road : sketch.roads) {
    road.width.reset();
    if (road.course.size() == 2) road.course.clear();
  }
  return sketch;
}

}  // namespace citygen
