#include "core/streets/paving.h"

#include <algorithm>
#include <numeric>

#include "core/base/assert.h"
#include "core/geometry/box_grid.h"
#include "core/geometry/predicates.h"
#include "core/geometry/ring_index.h"
#include "core/streets/plates.h"

namespace citygen {
namespace {

constexpr uint32_t kNone = UINT32_MAX;
constexpr double kUnknown = kInfinity;

struct Joint {
  uint32_t ring;
  uint32_t edge;
  double fraction;
  double distance;
  uint32_t rail_point;

  friend auto operator<=>(const Joint&, const Joint&) = default;
};

// Fills in unknown heights between known ones, of which there must be one.
void Interpolate(Rim& rim) {
  CITYGEN_ASSERT(std::ranges::min(rim, {}, &Vec3::z).z != kUnknown);
  const size_t n = rim.size();
  const size_t start = std::ranges::min_element(rim, {}, &Vec3::z) - rim.begin();
  size_t from = start;
  do {
    double length = 0;
    size_t to = from;
    do {
      length += Distance(rim[to].xy(), rim[Next(to, n)].xy());
      to = Next(to, n);
    } while (rim[to].z == kUnknown);
    double along = 0;
    for (size_t i = Next(from, n); i != to; i = Next(i, n)) {
      along += Distance(rim[Previous(i, n)].xy(), rim[i].xy());
      rim[i].z = Snap(Lerp(rim[from].z, rim[to].z, along / length));
    }
    from = to;
  } while (from != start);
}

class Paver {
 public:
  Paver(std::span<const Rail> rails, std::span<const Ring> islands, double reach)
      : rails_(rails), islands_(islands), reach_(reach), merge_(std::min(reach, 0.4)) {}

  PavedArea Run(const std::function<std::optional<double>(Vec2)>& fixed_height) && {
    MakeRims(FindJoints(), fixed_height);
    uint32_t first = 0;
    for (const Rail& rail : rails_) {
      PaveRail(rail, first);
      first += rail.size();
    }
    for (uint32_t ring = 0; ring < islands_.size(); ++ring) {
      for (uint32_t p = rim_starts_[ring]; p < rim_starts_[ring + 1]; ++p) {
        if (!paved_[p]) open_.push_back({Following(p, ring), p});
      }
    }
    AddPlates(open_, InnerPoints(), paving_);
    // A copy has no room to spare, and a paving is kept for long.
    return paving_;
  }

 private:
  std::vector<Joint> FindJoints() {
    const RingIndex index(islands_);
    size_t count = 0;
    for (const Rail& rail : rails_) count += rail.size();
    std::vector<Joint> joints;
    joints.reserve(count);
    paving_.strips.reserve(count);
    for (const Ring& island : islands_) count += island.size();
    paving_.points.reserve(2 * count);
    paving_.triangles.reserve(2 * count);
    for (const Rail& rail : rails_) {
      for (const RailPoint& point : rail) {
        const uint32_t number = paving_.points.size();
        paving_.points.push_back(point.at);
        const auto foot = point.rib ? index.Nearest(*point.rib, reach_) : std::nullopt;
        if (!foot) continue;
        const RingIndex::Edge& edge = *foot->edge;
        Joint joint = {edge.ring, edge.index, foot->fraction, foot->distance, number};
        const double length = Distance(edge.a, edge.b);
        if (std::min(joint.fraction, 1 - joint.fraction) * length < merge_) {
          if (joint.fraction > 0.5) joint.edge = Next(edge.index, islands_[edge.ring].size());
          joint.fraction = 0;
        }
        joints.push_back(joint);
      }
    }
    return Sorted(joints);
  }

  // By edge first, which leaves little to compare.
  std::vector<Joint> Sorted(std::span<const Joint> joints) const {
    std::vector<uint32_t> firsts(islands_.size() + 1);
    for (size_t r = 0; r < islands_.size(); ++r) firsts[r + 1] = firsts[r] + islands_[r].size();
    std::vector<uint32_t> places(firsts.back() + 1);
    for (const Joint& joint : joints) ++places[firsts[joint.ring] + joint.edge + 1];
    std::partial_sum(places.begin(), places.end(), places.begin());
    std::vector<Joint> sorted(joints.size());
    for (const Joint& joint : joints) sorted[places[firsts[joint.ring] + joint.edge]++] = joint;
    for (uint32_t start = 0; const uint32_t end : places) {
      if (end > start + 1) std::sort(sorted.begin() + start, sorted.begin() + end);
      start = end;
    }
    return sorted;
  }

  void MakeRims(std::span<const Joint> joints,
                const std::function<std::optional<double>(Vec2)>& fixed_height) {
    rail_points_ = paving_.points.size();
    rib_end_.assign(rail_points_, kNone);
    rib_ring_.assign(rail_points_, kNone);
    auto joint = joints.begin();
    for (uint32_t r = 0; r < islands_.size(); ++r) {
      const Ring& ring = islands_[r];
      Rim& rim = paving_.rims.emplace_back();
      rim.reserve(2 * ring.size() + 24);
      const auto add = [&](Vec2 p) {
        rim.push_back(At(p, fixed_height ? fixed_height(p).value_or(kUnknown) : kUnknown));
      };
      for (uint32_t i = 0; i < ring.size(); ++i) {
        add(ring[i]);
        for (; joint != joints.end() && joint->ring == r && joint->edge == i; ++joint) {
          const Vec2 p = Snap(Lerp(ring[i], ring[Next(i, ring.size())], joint->fraction));
          if (LengthSquared(p - rim.back().xy()) >= merge_ * merge_) add(p);
          if (rim.back().z == kUnknown) rim.back().z = paving_.points[joint->rail_point].z;
          rib_end_[joint->rail_point] = paving_.points.size() + rim.size() - 1;
          rib_ring_[joint->rail_point] = r;
        }
      }
      if (std::ranges::min(rim, {}, &Vec3::z).z == kUnknown) {
        for (Vec3& p : rim) p.z = NearestRailHeight(p.xy());
      }
      Interpolate(rim);
      rim_starts_.push_back(paving_.points.size());
      paving_.points.insert(paving_.points.end(), rim.begin(), rim.end());
    }
    rim_starts_.push_back(paving_.points.size());
    paved_.assign(paving_.points.size(), false);
  }

  // Of the first rail point among the nearest.
  double NearestRailHeight(Vec2 p) {
    constexpr double kUsualReach = 16;  // Metres.
    const auto rail = std::span(paving_.points).first(rail_points_);
    if (!rail_grid_) {
      rail_grid_.emplace(Bounds(Flattened(rail)), kUsualReach);
      for (const Vec3& q : rail) rail_grid_->Add({q.xy(), q.xy()});
    }
    for (double reach = kUsualReach;; reach *= 2) {
      std::pair<double, uint32_t> nearest = {reach * reach, kNone};
      rail_grid_->Near(Box{p, p}.Grown(reach), [&](uint32_t i) {
        nearest = std::min(nearest, {LengthSquared(rail[i].xy() - p), i});
      });
      if (nearest.second != kNone) return rail[nearest.second].z;
      if (reach > 4 * kMaxCoordinate) return 0;
    }
  }

  uint32_t Following(uint32_t point, uint32_t ring) const {
    return point + 1 == rim_starts_[ring + 1] ? rim_starts_[ring] : point + 1;
  }
  Vec2 Place(uint32_t point) const { return paving_.points[point].xy(); }

  void PaveRail(const Rail& rail, uint32_t first) {
    const size_t n = rail.size();
    for (uint32_t i = 0; i < n; ++i) {
      paved_[first + i] = rail[i].onward.marking != Marking::kJunction &&
                          AddStrip(first + i, first + Next(i, n), rail[i].onward);
    }
    for (uint32_t i = 0; i < n; ++i) {
      const uint32_t p = first + i;
      const bool before = paved_[first + Previous(i, n)];
      if (!paved_[p]) open_.push_back({p, static_cast<uint32_t>(first + Next(i, n))});
      if (paved_[p] && !before) open_.push_back({p, rib_end_[p]});
      if (!paved_[p] && before) open_.push_back({rib_end_[p], p});
    }
  }

  bool AddStrip(uint32_t a, uint32_t b, const RailStretch& stretch) {
    const uint32_t ring = rib_ring_[a];
    if (ring == kNone || ring != rib_ring_[b]) return false;
    // A rim that takes the long way between the ribs is not the side of this stretch.
    double allowed = 1.5 * Distance(Place(a), Place(b)) + 2 * reach_ + 1;
    const size_t start = paving_.triangles.size();
    bool sound = true;
    const auto add = [&](uint32_t p, uint32_t q, uint32_t r) {
      sound = sound && Orient(Place(p), Place(q), Place(r)) > 0;
      paving_.triangles.push_back({p, q, r});
    };
    uint32_t apex = a;
    uint32_t q = rib_end_[a];
    for (; sound && q != rib_end_[b]; q = Following(q, ring)) {
      const uint32_t next = Following(q, ring);
      allowed -= Distance(Place(q), Place(next));
      sound = allowed > 0 && !paved_[q];
      if (apex == a && Dot(Place(q) + Place(next) - Place(a) - Place(b), Place(b) - Place(a)) > 0) {
        add(a, apex = b, q);
      }
      add(apex, next, q);
    }
    if (apex == a) add(a, b, q);
    if (!sound) {
      paving_.triangles.resize(start);
      return false;
    }
    for (q = rib_end_[a]; q != rib_end_[b]; q = Following(q, ring)) paved_[q] = true;
    paving_.strips.push_back({stretch, a, b, static_cast<uint32_t>(paving_.triangles.size())});
    return true;
  }

  // Points of a centre line that have no rib, as in a junction or at a dead end.
  std::vector<uint32_t> InnerPoints() const {
    std::vector<uint32_t> inner;
    uint32_t number = 0;
    for (const Rail& rail : rails_) {
      for (const RailPoint& point : rail) {
        if (point.onward.width > 0 && rib_ring_[number] == kNone) inner.push_back(number);
        ++number;
      }
    }
    return inner;
  }

  std::span<const Rail> rails_;
  std::span<const Ring> islands_;
  double reach_;
  double merge_;  // Points of a rim are not added nearer than this to another.
  PavedArea paving_;
  uint32_t rail_points_ = 0;
  std::optional<BoxGrid> rail_grid_;  // Made for the first island that no rib reaches.
  std::vector<uint32_t> rim_starts_;
  std::vector<uint32_t> rib_end_;  // For each point of a rail.
  std::vector<uint32_t> rib_ring_;
  std::vector<char> paved_;         // For each point: whether a strip has the edge after it.
  std::vector<DirectedEdge> open_;  // Round the plates.
};

}  // namespace

Ring Flattened(std::span<const Vec3> rim) {
  Ring ring;
  ring.reserve(rim.size());
  for (const Vec3& p : rim) ring.push_back(p.xy());
  return ring;
}

std::span<const Triangle> PavedArea::TrianglesOf(size_t strip) const {
  return {triangles.begin() + (strip == 0 ? 0 : strips[strip - 1].end),
          triangles.begin() + strips[strip].end};
}

std::span<const Triangle> PavedArea::TrianglesOfPlate(size_t plate) const {
  const size_t first = plate > 0 ? plate_ends[plate - 1] : strips.empty() ? 0 : strips.back().end;
  return {triangles.begin() + first, triangles.begin() + plate_ends[plate]};
}

Box PavedArea::bounds() const {
  Box box;
  for (const Vec3& p : points) box.Add(p.xy());
  return box;
}

std::vector<uint32_t> PavedArea::RimOf(size_t strip) const {
  std::vector<uint32_t> rim = {TrianglesOf(strip).front()[2]};
  for (const Triangle& triangle : TrianglesOf(strip)) {
    if (triangle[1] != strips[strip].to) rim.push_back(triangle[1]);
  }
  return rim;
}

PavedArea Pave(std::span<const Rail> rails, std::span<const Ring> islands, double reach,
               const std::function<std::optional<double>(Vec2)>& fixed_height) {
  CITYGEN_ASSERT(std::ranges::none_of(islands, &Ring::empty));
  CITYGEN_ASSERT(!rails.empty() || islands.empty());
  return Paver(rails, islands, reach).Run(fixed_height);
}

}  // namespace citygen
