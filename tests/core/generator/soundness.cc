#include "tests/core/generator/soundness.h"

#include <map>
#include <set>

#include "absl/strings/str_format.h"
#include "core/document/json.h"
#include "core/generator/generator.h"
#include "core/geometry/box_grid.h"
#include "core/geometry/clip.h"
#include "core/geometry/offset.h"
#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"
#include "tests/support/coverage.h"
#include "tests/support/random_city.h"

namespace citygen {
namespace {

using Faulty = std::vector<std::string>;

void Report(Faulty& faults, const char* what, Vec2 where) {
  if (faults.size() < 8)
    faults.push_back(absl::StrFormat("%s at %.2f, %.2f", what, where.x, where.y));
}

struct Segment {
  Vec2 a;
  Vec2 b;
  const Plan::Street* street;
};

class Segments {
 public:
  Segments(const Plan& plan, const Box& bounds) : grid_(bounds, 40) {
    for (const Plan::Street& street : plan.streets) {
      for (size_t i = 1; i < street.points.size(); ++i) {
        all.push_back({street.points[i - 1].xy(), street.points[i].xy(), &street});
        grid_.Add(Box::Of(all.back().a, all.back().b).Grown(street.width / 2));
      }
    }
  }
  template <typename Visit>
  void Near(const Box& box, Visit visit) const {
    grid_.Near(box, [&](uint32_t i) { visit(all[i]); });
  }

  std::vector<Segment> all;

 private:
  BoxGrid grid_;
};

void CheckStreets(const Plan& plan, const Segments& segments, Faulty& faults) {
  const auto ends_at = [](const Segment& s, Vec2 p) {
    return (s.a == p && s.street->points.front().xy() == p) ||
           (s.b == p && s.street->points.back().xy() == p);
  };
  for (const Segment& one : segments.all) {
    segments.Near(Box::Of(one.a, one.b), [&](const Segment& other) {
      if (&other <= &one || (&other == &one + 1 && other.street == one.street)) return;
      const bool meet = (ends_at(one, one.a) && ends_at(other, one.a)) ||
                        (ends_at(one, one.b) && ends_at(other, one.b));
      if (!meet && SegmentsTouch(one.a, one.b, other.a, other.b))
        Report(faults, "streets cross", one.a);
    });
  }
  std::multimap<Vec2, Vec2> links;
  std::vector<Vec2> pending;
  for (const Plan::Street& street : plan.streets) {
    links.emplace(street.points.front().xy(), street.points.back().xy());
    links.emplace(street.points.back().xy(), street.points.front().xy());
    if (street.primary) pending.push_back(street.points.front().xy());
  }
  while (!pending.empty()) {
    const auto [first, last] = links.equal_range(pending.back());
    pending.pop_back();
    for (auto link = first; link != last; ++link) pending.push_back(link->second);
    links.erase(first, last);
  }
  if (!links.empty()) Report(faults, "street out of reach", links.begin()->first);
}

// How far the ring is from the carriageway, which has square ends.
double Clearance(const Ring& ring, const Segment& s, bool square) {
  const double half = s.street->width / 2;
  if (square) {
    const Vec2 side = Left(Unit(s.b - s.a)) * (half - 0.05);
    const Polygon road = {{s.a - side, s.b - side, s.b + side, s.a + side}};
    return Intersect(Polygon{ring}, road).empty() ? 1 : -1;
  }
  double gap = kInfinity;
  for (size_t i = 0; i < ring.size(); ++i) {
    gap = std::min(gap, DistanceBetweenSegments(ring[i], ring[Next(i, ring.size())], s.a, s.b));
  }
  return gap - half;
}

// More than a hairline along the ring's edge.
bool IsMuch(const std::vector<Polygon>& area) {
  return std::ranges::any_of(area, [](const Polygon& p) { return !Inset(p, 0.01).empty(); });
}

void CheckLots(const Plan& plan, const Segments& segments, const Box& bounds, Faulty& faults) {
  BoxGrid grid(bounds, 40);
  std::map<uint64_t, const Plan::Lot*> by_id;
  const std::vector<Ring> water = RingsOf(plan.water);
  for (const Plan::Lot& lot : plan.lots) {
    if (!by_id.emplace(lot.id, &lot).second) Report(faults, "repeated lot id", lot.ring[0]);
    if (!IsSimple(lot.ring) || Area(lot.ring) <= 0) Report(faults, "lot not simple", lot.ring[0]);
    double nearest = kInfinity;
    segments.Near(Bounds(lot.ring).Grown(10), [&](const Segment& s) {
      const double gap = Clearance(lot.ring, s, false);
      nearest = std::min(nearest, gap);
      if (gap < 0 && Clearance(lot.ring, s, true) < 0)
        Report(faults, "lot on a street", lot.ring[0]);
    });
    if (lot.built && nearest > 10) Report(faults, "building without frontage", lot.ring[0]);
    grid.Near(Bounds(lot.ring).Grown(-0.02), [&](uint32_t other) {
      if (IsMuch(Intersect(Polygon{lot.ring}, Polygon{plan.lots[other].ring}))) {
        Report(faults, "lots overlap", lot.ring[0]);
      }
    });
    grid.Add(Bounds(lot.ring));
    if (Contains(water, lot.ring[0])) Report(faults, "lot in water", lot.ring[0]);
  }
  for (const Plan::Building& building : plan.buildings) {
    const Polygon footprint = {building.footprint};
    const Ring& lot = by_id.at(building.lot)->ring;
    if (lot != footprint[0] && IsMuch(Subtract(footprint, Polygon{lot}))) {
      Report(faults, "building outside its lot", lot[0]);
    }
    if (!IsSimple(footprint[0]) || Inset(footprint, 1).empty())
      Report(faults, "sliver building", lot[0]);
    for (size_t i = 0; i < footprint[0].size(); ++i) {
      if (Distance(footprint[0][i], footprint[0][Next(i, footprint[0].size())]) < 0.4) {
        Report(faults, "wall too short for a parapet to turn on", footprint[0][i]);
      }
    }
    if (building.height < 2) Report(faults, "building without height", lot[0]);
  }
}

// Floors face up and cover the world exactly once, but that water also lies under bridges.
void CheckMeshes(const CityBuild& build, Faulty& faults) {
  Coverage floors;
  Coverage dry_floors;
  Box world;
  for (const ChunkPtr& chunk : build.Chunks()) {
    for (const MeshPart& part : chunk->mesh().parts) {
      const bool is_floor = chunk->info().layer() <= v1::LAYER_BLOCKS && part.material != "bridge";
      for (size_t i = 0; !part.lines && i < part.indices.size(); i += 3) {
        const Vertex& first = part.vertices[part.indices[i]];
        const Vec3 a = PlanPoint(chunk->mesh(), first);
        const Vec3 b = PlanPoint(chunk->mesh(), part.vertices[part.indices[i + 1]]);
        const Vec3 c = PlanPoint(chunk->mesh(), part.vertices[part.indices[i + 2]]);
        const Vec3 normal = Cross(b - a, c - a);
        if (!std::isfinite(Length(normal) + first.normal[0] + first.uv[0]))
          Report(faults, "not finite", a.xy());
        if (!is_floor) continue;
        if (normal.z < -1e-6) Report(faults, "floor faces down", a.xy());
        floors.Add(a.xy(), b.xy(), c.xy());
        if (part.material != "water") dry_floors.Add(a.xy(), b.xy(), c.xy());
        world.Add(a.xy());
        world.Add(b.xy());
      }
    }
  }
  // A kerb may stand a little off the road's edge.
  constexpr double kHairline = 2.5 * kFlush;
  for (const Polygon& gap : floors.Gaps({RingOf(world)}, kHairline))
    Report(faults, "gap", gap[0][0]);
  for (const Polygon& overlap : dry_floors.Overlaps({RingOf(world)}, kHairline)) {
    Report(faults, "floors overlap", overlap[0][0]);
  }
}

}  // namespace

Vec3 PlanPoint(const Mesh& mesh, const Vertex& v) {
  return mesh.origin + Vec3{v.position[0], -v.position[2], v.position[1]};
}

std::vector<std::string> PlanFaults(const Plan& plan) {
  Box bounds;
  for (const Plan::Street& street : plan.streets) bounds.Add(street.points[0].xy());
  const Segments segments(plan, bounds);
  Faulty faults;
  CheckStreets(plan, segments, faults);
  CheckLots(plan, segments, bounds, faults);
  return faults;
}

std::vector<std::string> Faults(const CityBuild& build) {
  Faulty faults = PlanFaults(build.CityPlan());
  CheckMeshes(build, faults);
  for (const Fallback& fallback : build.metrics().fallbacks) {
    Report(faults, fallback.message.c_str(), fallback.where);
  }
  return faults;
}

CityModel ModelOf(const std::string& json) {
  v1::City city;
  absl::Status status = ParseJson(json, city);
  return (status.ok() ? CityModel::Load(city, NoAssets()) : status).value();
}

std::shared_ptr<const CityBuild> Built(const CityModel& model, int threads) {
  const ThreadPool pool(threads);
  return Generator(pool).Build(model);
}

}  // namespace citygen
