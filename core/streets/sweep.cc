#include "core/streets/sweep.h"

#include "core/geometry/predicates.h"

namespace citygen {
namespace {

constexpr double kEndGap = 1.5;        // Metres of road at the end of a raised strip.
constexpr double kSideStreetGap = 11;  // Metres to either side of its centre line.

}  // namespace

Sweep::Sweep(const PavedArea& paving, std::span<const Vec2> side_streets)
    : paving_(paving), side_streets_(side_streets) {}

bool Sweep::Has(size_t strip, size_t part) const {
  const PavedArea::Strip& own = paving_.strips[strip];
  if (own.stretch.marking != Marking::kLanes) return false;
  return own.stretch.section[part].start == 0 || std::ranges::none_of(side_streets_, [&](Vec2 p) {
           return DistanceToSegment(paving_.points[own.from].xy(), paving_.points[own.to].xy(), p) <
                  kSideStreetGap;
         });
}

bool Sweep::Continues(size_t strip, size_t other, size_t part) const {
  if (other >= paving_.strips.size()) return false;
  const PavedArea::Strip& first = paving_.strips[std::min(strip, other)];
  const PavedArea::Strip& second = paving_.strips[std::max(strip, other)];
  return first.to == second.from && first.stretch.section.data() == second.stretch.section.data() &&
         Has(other, part);
}

void Sweep::Raise(const std::array<Vec3, 4>& foot, const RaisedStrip& part,
                  std::array<bool, 4> sides) {
  const Vec3 up = {0, 0, part.height};
  SurfaceMesh& top = part.grass ? grass_ : slabs_;
  const uint32_t first = top.points.size();
  for (size_t i = 0; i < 4; ++i) {
    top.Add(foot[i] + up, foot[i].xy() / (part.grass ? material::kGrass : material::kPaving).width);
    const Vec3 next = foot[Next(i, 4)];
    if (!sides[i]) continue;
    kerbs_.AddWall(foot[i] + up, next + up, foot[i].z - 0.05, next.z - 0.05,
                   {material::kKerb.width, material::kKerb.height});
  }
  top.AddQuad(first, first + 1, first + 2, first + 3);
}

bool Sweep::Add(size_t strip, SurfaceMesh& road, double tile_length) {
  const PavedArea::Strip& own = paving_.strips[strip];
  const auto section = own.stretch.section;
  if (section.empty() || own.stretch.marking != Marking::kLanes) return false;
  const std::vector<uint32_t> rim = paving_.RimOf(strip);
  const Vec3 a = paving_.points[own.from];
  const Vec3 b = paving_.points[own.to];
  const Vec3 rim_a = paving_.points[rim.front()];
  const Vec3 rim_b = paving_.points[rim.back()];

  // Places are (along, across), each from 0 to 1.
  std::vector<Vec2> places;
  std::vector<Vec3> points;
  const auto add = [&](Vec2 place) {
    const Vec3 p = Lerp(a, rim_a, place.y) * (1 - place.x) + Lerp(b, rim_b, place.y) * place.x;
    places.push_back(place);
    points.push_back(At(Snap(p.xy()), p.z));
    return points.back();
  };
  std::vector<DirectedEdge> edges;
  const double gap = std::min(0.3, kEndGap / Distance(a.xy(), b.xy()));
  for (size_t part = 0; part < section.size(); ++part) {
    if (!Has(strip, part)) continue;
    const RaisedStrip& raised = section[part];
    const bool starts = !Continues(strip, strip - 1, part);
    const bool ends = !Continues(strip, strip + 1, part);
    const double from = starts ? gap : 0;
    const double to = ends ? 1 - gap : 1;
    AddRingEdges(points.size(), 4, edges);
    Raise({add({from, raised.start}), add({to, raised.start}), add({to, raised.end}),
           add({from, raised.end})},
          raised, {raised.start > 0, ends, true, starts});
  }
  for (DirectedEdge& edge : edges) std::swap(edge.from, edge.to);

  // The outline passes through the corners of the raised strips that lie on it.
  std::vector<std::pair<double, uint32_t>> outline;
  add({0, 0});
  add({1, 0});
  for (uint32_t i = 0; i < places.size(); ++i) {
    const auto [along, across] = places[i];
    if (across == 0 || along == 1) {
      outline.emplace_back(along + across, i);
    } else if (along == 0) {
      outline.emplace_back(4 - across, i);
    }
  }
  for (size_t i = 0; i < rim.size(); ++i) {
    outline.emplace_back(3 - static_cast<double>(i) / rim.size(), points.size());
    points.push_back(paving_.points[rim[i]]);
    places.push_back({NearestFraction(rim_a.xy(), rim_b.xy(), points.back().xy()), 1});
  }
  std::ranges::sort(outline);
  for (size_t i = 0; i < outline.size(); ++i) {
    edges.push_back({outline[i].second, outline[Next(i, outline.size())].second});
  }

  const uint32_t first = road.points.size();
  for (size_t i = 0; i < points.size(); ++i) {
    road.Add(points[i],
             {Lerp(own.stretch.from, own.stretch.to, places[i].x) / tile_length, places[i].y});
  }
  for (const Triangle& t : Triangulation(points, edges).Inside()) {
    road.triangles.push_back({first + t[0], first + t[1], first + t[2]});
  }
  return true;
}

void Sweep::MoveTo(std::vector<SurfaceMesh>& surfaces) {
  for (SurfaceMesh* surface : {&grass_, &slabs_, &kerbs_}) {
    surface->Shade();
    surfaces.push_back(std::move(*surface));
  }
}

}  // namespace citygen
