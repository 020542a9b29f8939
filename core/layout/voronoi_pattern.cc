#include "core/geometry/voronoi.h"
#include "core/layout/outline.h"
#include "core/layout/point_grid.h"
#include "core/network/centre_line.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

// At random, but apart, and closer together in the middle.
std::vector<Vec2> ScatterSites(const Site& site, const Box& window) {
  const double gap = 0.95 * site.spacing;
  PointGrid grid(gap);
  std::vector<Vec2> sites;
  const int darts = 30 * window.size().x * window.size().y / (gap * gap);
  for (int i = 0; i < darts; ++i) {
    const Key key = site.key.With("site").With(i);
    const Vec2 p =
        i == 0 ? site.centre
               : window.min + Vec2{key.Uniform(), key.With("y").Uniform()} * window.size().x;
    // A cell is centred on its land, and none is spent on the strip along the rim.
    if (IsWet(site.terrain, p) || BeyondRim(site, p) > -0.2 * site.spacing) continue;
    const double room =
        gap * Lerp(0.65, 1, std::min(1.0, 2 * Distance(p, site.centre) / site.size));
    if (grid.Nearest(p, [&](size_t other) { return Distance(sites[other], p) < room; }) !=
        PointGrid::kNone)
      continue;
    grid.Add(sites.size(), p);
    sites.push_back(p);
  }
  return sites;
}

}  // namespace

absl::StatusOr<Sketch> VoronoiPattern(const Site& site) {
  const Box centre = {site.centre, site.centre};
  std::vector<Vec2> sites = ScatterSites(site, centre.Grown(site.size / 2));
  // Far sites close the outer cells, well beyond the rim.
  for (const Vec2 way : {Vec2{1, 0}, Vec2{0, 1}, Vec2{-1, 0}, Vec2{0, -1}})
    sites.push_back(site.centre + way * (2.5 * site.size));
  const VoronoiDiagram diagram = Voronoi(sites, centre.Grown(10 * site.size), 0.2 * site.spacing);

  std::vector<Polyline> lines;
  for (const DirectedEdge edge : diagram.edges) {
    Polyline line =
        Resample(Polyline{diagram.corners[edge.from], diagram.corners[edge.to]}, site.spacing / 10);
    std::erase_if(line, [&](Vec2 p) { return BeyondRim(site, p) > site.spacing / 5; });
    if (line.size() > 1) lines.push_back({line.front(), line.back()});
  }
  return Enclose(site, Outline(site), lines);
}

}  // namespace citygen
