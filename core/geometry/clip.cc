#include "core/geometry/clip.h"

#include <algorithm>
#include <clipper.hpp>

#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"

namespace citygen {
namespace {

namespace cl = ClipperLib;

// Clipper is faster with small numbers. A coarse origin seldom changes with an edit, so neither
// does Clipper's rounding.
Vec2 OriginNear(Vec2 p) {
  constexpr double kStep = 65536;
  return {RoundToWhole(p.x / kStep) * kStep, RoundToWhole(p.y / kStep) * kStep};
}

void AddRings(std::span<const Ring> rings, Vec2 origin, cl::PolyType type, cl::Clipper& clipper) {
  cl::Path path;
  for (const Ring& ring : rings) {
    path.clear();
    for (const Vec2 p : ring) {
      const Vec2 steps = (p - origin) * kLatticePerMetre;
      path.emplace_back(static_cast<cl::cInt>(RoundToWhole(steps.x)),
                        static_cast<cl::cInt>(RoundToWhole(steps.y)));
    }
    clipper.AddPath(path, type, true);
  }
}

// Parts a ring wherever it passes a point twice.
void AddLoops(Ring ring, std::vector<Ring>& loops) {
  Ring sorted = ring;
  std::ranges::sort(sorted);
  const auto repeated = std::ranges::adjacent_find(sorted);
  if (repeated == sorted.end()) {
    if (Area(ring) == 0) return;
    std::rotate(ring.begin(), std::ranges::find(ring, sorted[0]), ring.end());
    loops.push_back(std::move(ring));
    return;
  }
  const auto first = std::ranges::find(ring, *repeated);
  const auto second = std::find(first + 1, ring.end(), *repeated);
  AddLoops(Ring(first, second), loops);
  ring.erase(first, second);
  AddLoops(std::move(ring), loops);
}

// Gives each hole to the smallest outline round it.
std::vector<Polygon> Nest(std::vector<Ring> loops) {
  std::ranges::sort(loops);
  std::vector<Polygon> polygons;
  std::vector<Ring> holes;
  for (Ring& loop : loops) {
    (Area(loop) > 0 ? polygons.emplace_back() : holes).push_back(std::move(loop));
  }
  if (holes.empty()) return polygons;
  std::vector<Box> bounds;
  bounds.reserve(polygons.size());
  for (const Polygon& polygon : polygons) bounds.push_back(Bounds(polygon[0]));
  for (Ring& hole : holes) {
    const Vec2 probe = Lerp(hole[0], hole[1], 0.5) + Left(Unit(hole[1] - hole[0])) * kOffEdge;
    Polygon* owner = nullptr;
    for (size_t i = 0; i < polygons.size(); ++i) {
      const Ring& outline = polygons[i][0];
      if (!bounds[i].Contains(probe) || !Contains(outline, probe)) continue;
      if (owner == nullptr || Area(outline) < Area(owner->front())) owner = &polygons[i];
    }
    if (owner != nullptr) owner->push_back(std::move(hole));
  }
  return polygons;
}

std::vector<Polygon> Combine(cl::ClipType type, std::span<const Ring> a, std::span<const Ring> b) {
  const auto first = std::ranges::find_if(a, [](const Ring& ring) { return !ring.empty(); });
  if (first == a.end()) return {};
  const Vec2 origin = OriginNear(first->front());
  cl::Clipper clipper(cl::ioPreserveCollinear);
  AddRings(a, origin, cl::ptSubject, clipper);
  AddRings(b, origin, cl::ptClip, clipper);
  cl::Paths paths;
  clipper.Execute(type, paths, cl::pftPositive, cl::pftPositive);
  std::vector<Ring> loops;
  for (const cl::Path& path : paths) {
    Ring ring;
    ring.reserve(path.size());
    for (const cl::IntPoint& p : path) {
      ring.push_back(origin +
                     Vec2{static_cast<double>(p.X), static_cast<double>(p.Y)} / kLatticePerMetre);
    }
    AddLoops(std::move(ring), loops);
  }
  return Nest(std::move(loops));
}

}  // namespace

std::vector<Polygon> Subtract(std::span<const Ring> area, std::span<const Ring> taken) {
  return Combine(cl::ctDifference, area, taken);
}

std::vector<Polygon> Intersect(std::span<const Ring> a, std::span<const Ring> b) {
  return Combine(cl::ctIntersection, a, b);
}

std::vector<Ring> WithoutHoles(const Polygon& polygon) {
  std::vector<Ring> rings;
  std::vector<Polygon> pending = {polygon};
  // A cut opens at least one hole, unless that is a single lattice step wide.
  for (size_t cuts = polygon.size(); !pending.empty();) {
    Polygon piece = std::move(pending.back());
    pending.pop_back();
    if (piece.size() == 1) {
      rings.push_back(std::move(piece[0]));
    } else if (cuts > 0) {
      --cuts;
      Box west = Bounds(piece[0]).Grown(1);
      Box east = west;
      west.max.x = east.min.x = Bounds(piece[piece.size() / 2]).centre().x;
      for (const Box& half : {west, east}) {
        for (Polygon& part : Intersect(piece, Polygon{RingOf(half)})) {
          pending.push_back(std::move(part));
        }
      }
    }
  }
  return rings;
}

std::vector<Ring> RingsOf(std::span<const Polygon> polygons) {
  std::vector<Ring> rings;
  for (const Polygon& polygon : polygons) rings.insert(rings.end(), polygon.begin(), polygon.end());
  return rings;
}

Ring RingOf(const Box& box) {
  return {box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}};
}

}  // namespace citygen
