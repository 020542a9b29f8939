#include "core/layout/drawing.h"

#include "core/base/status_macros.h"
#include "core/city/city_model.h"
#include "core/layout/land.h"
#include "core/layout/outline.h"
#include "core/layout/passes.h"

namespace citygen {
namespace {

// The first drawing stands if it encloses this share of the site's land to build on.
constexpr double kGoodShare = 0.55;

absl::StatusOr<Sketch> Draw(v1::Layout layout, const Site& site) {
  if (layout == v1::LAYOUT_TENSOR) return TensorPattern(site);
  if (layout == v1::LAYOUT_VORONOI) return VoronoiPattern(site);
  const Sketch sketch = layout == v1::LAYOUT_RADIAL ? RadialPattern(site) : GridPattern(site);
  if (site.max_slope == kInfinity) return sketch;
  std::vector<Polyline> lines;
  lines.reserve(sketch.roads.size());
  for (const Sketch::Road& road : sketch.roads) {
    lines.push_back(road.course.empty() ? Polyline{sketch.nodes[road.a], sketch.nodes[road.b]}
                                        : road.course);
  }
  return Enclose(site, Outline(site), lines);
}

std::vector<Vec2> BuildablePlaces(const Site& site) {
  constexpr int kSteps = 48;
  std::vector<Vec2> places;
  for (int row = 0; row < kSteps; ++row) {
    for (int column = 0; column < kSteps; ++column) {
      const Vec2 p =
          site.centre + (Vec2{column + 0.5, row + 0.5} / kSteps - Vec2{0.5, 0.5}) * site.size;
      if (IsBuildable(site.terrain, p)) places.push_back(p);
    }
  }
  return places;
}

absl::StatusOr<Drawing> BestDrawing(v1::Layout layout, const Site& site) {
  const std::vector<Vec2> places = BuildablePlaces(site);
  Drawing best;
  double best_count = 0;
  for (const double max_slope : {kInfinity, 0.26, 0.2, 0.15}) {
    for (const double closeness : {1.0, 0.6}) {
      const Site trial = {site.terrain, site.centre, site.size, site.spacing * closeness,
                          site.key,     max_slope};
      ASSIGN_OR_RETURN(Sketch sketch, Draw(layout, trial));
      const size_t lost = FitToLand(trial, sketch);
      Sketch flat = sketch;
      ASSIGN_OR_RETURN(const CityModel model, Planarise(flat));
      const double count =
          std::ranges::count_if(places, [&](Vec2 p) { return model.CellAt(p) != nullptr; });
      // A later drawing is further from what was asked for, so it must be clearly better.
      if (count <= 1.1 * best_count) continue;
      best = {std::move(sketch), lost};
      best_count = count;
      if (count >= kGoodShare * places.size()) return best;
    }
  }
  return best;
}

}  // namespace

absl::StatusOr<Drawing> DrawOnLand(v1::Layout layout, const Site& site) {
  ASSIGN_OR_RETURN(Drawing drawing, BestDrawing(layout, site));
  RETURN_IF_ERROR(JoinByPasses(site, drawing.sketch));
  return drawing;
}

}  // namespace citygen
