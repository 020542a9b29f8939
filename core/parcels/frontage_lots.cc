// Walks each frontage from corner to corner and claims a convex lot behind each length of it. A lot
// gives way to the parcel's edge and to the lots claimed before it.

#include "core/geometry/box_grid.h"
#include "core/geometry/convex.h"
#include "core/geometry/ring_index.h"
#include "core/geometry/tolerances.h"
#include "core/parcels/lots.h"

namespace citygen {
namespace {

constexpr double kCornerCosine = 0.8;
constexpr double kShortestFrontage = 3;  // Metres.
constexpr double kShallowest = 5;
constexpr double kGreatestBow = 1.2;  // Metres by which a lot's frontage may leave its chord.

// The edges from one corner to the next.
struct Run {
  Polyline points;
  std::vector<double> along = {0};
  Frontage frontage = Frontage::kNone;
  Vec2 before;  // The headings of the edges on either side.
  Vec2 after;
  bool loose_start = false;
  bool loose_end = false;

  double length() const { return along.back(); }
  Vec2 At(double s) const {
    const size_t i = std::upper_bound(along.begin() + 1, along.end() - 1, s) - along.begin();
    return Lerp(points[i - 1], points[i], (s - along[i - 1]) / (along[i] - along[i - 1]));
  }
  Vec2 Heading(double s) const {
    constexpr double kReach = 3;
    return Unit(At(std::min(length(), s + kReach)) - At(std::max(0.0, s - kReach)));
  }
};

// Those on primary roads first, then the longest.
std::vector<Run> Runs(const Parcel& parcel) {
  const Ring& ring = parcel.ring;
  const size_t n = ring.size();
  const auto heading = [&](size_t i) { return Unit(ring[Next(i, n)] - ring[i]); };
  const auto is_corner = [&](size_t i) {
    return parcel.frontage[i] != parcel.frontage[Previous(i, n)] ||
           Dot(heading(Previous(i, n)), heading(i)) < kCornerCosine;
  };
  size_t start = 0;
  while (start + 1 < n && !is_corner(start)) ++start;
  std::vector<Run> runs;
  size_t i = start;
  do {
    Run run = {
        .points = {ring[i]}, .frontage = parcel.frontage[i], .before = heading(Previous(i, n))};
    run.loose_start = parcel.frontage[Previous(i, n)] == Frontage::kPrimary;
    do {
      i = Next(i, n);
      run.along.push_back(run.length() + Distance(run.points.back(), ring[i]));
      run.points.push_back(ring[i]);
    } while (i != start && !is_corner(i));
    run.after = heading(i);
    run.loose_end = parcel.frontage[i] == Frontage::kPrimary;
    if (run.frontage != Frontage::kNone) runs.push_back(std::move(run));
  } while (i != start);
  std::ranges::stable_sort(runs, std::greater(),
                           [](const Run& run) { return std::pair(run.frontage, run.length()); });
  return runs;
}

bool Overlaps(std::span<const Vec2> lot, std::span<const Vec2> other) {
  const auto separates = [](std::span<const Vec2> a, std::span<const Vec2> b) {
    for (size_t i = 0; i < a.size(); ++i) {
      const HalfPlane side = HalfPlane::LeftOf(a[i], a[Next(i, a.size())]);
      if (std::ranges::all_of(b, [&](Vec2 p) { return side.Depth(p) < kLatticeError; }))
        return true;
    }
    return false;
  };
  return !separates(lot, other) && !separates(other, lot);
}

class Liner {
 public:
  Liner(const Parcel& parcel, bool through, LotDrafter& drafter)
      : parcel_(parcel),
        through_(through),
        drafter_(drafter),
        edges_({&parcel.ring, 1}),
        grid_(Bounds(parcel.ring), 32) {}

  void Line(const Run& run) {
    // Lots of earlier runs have taken the corners.
    const auto taken = [&](double s) { return IsClaimed(run.At(s) + Left(run.Heading(s)) * 1.5); };
    double start = 0;
    double end = run.length();
    while (start < end && taken(start + 1)) start += 1;
    while (start < end && taken(end - 1)) end -= 1;
    if (end - start < kShortestFrontage) return;

    const bool from_end = run.loose_start && !run.loose_end;
    const Key key =
        drafter_.KeyAt(from_end ? run.points.back() : run.points.front()).With(from_end);
    // Measuring a long frontage from one end also keeps a change at the other end local.
    const bool open_ended = run.loose_start != run.loose_end || run.length() > 200;
    std::vector<double> cuts = drafter_.Cuts(end - start, key, open_ended);
    cuts.push_back(end - start);
    double last = 0;
    for (size_t i = 0; i < cuts.size(); last = cuts[i++]) {
      const Key row = key.With(i / 6);
      Claim(run, from_end ? end - cuts[i] : start + last, from_end ? end - last : start + cuts[i],
            drafter_.Depth(row), row);
    }
  }

 private:
  bool IsClaimed(Vec2 p) const {
    bool claimed = false;
    grid_.Near({p, p}, [&](uint32_t i) { claimed = claimed || Covers(lots_[i], p, 0); });
    return claimed;
  }

  // Shares the way across with a frontage on the far side.
  double RoomBehind(Vec2 front, Vec2 inward, double depth) const {
    const double reach = 2.6 * depth;
    const Vec2 far = front + inward * reach;
    double across = reach;
    edges_.Near(Box::Of(front, far), [&](const RingIndex::Edge& edge) {
      if (parcel_.frontage[edge.index] == Frontage::kNone) return;
      across = std::min(across, DistanceToExit(front, inward, edge.a, edge.b));
    });
    if (across == reach) return depth;
    if (across < std::min(1.2 * depth, 18.0)) return across;
    return through_ ? across / 2 : std::min(depth, across / 2);
  }

  // The direction square to the lot's side at `s`. At a sharp corner the next street is the side.
  static std::optional<Vec2> SideNormal(const Run& run, double s) {
    const Vec2 heading = run.Heading(s);
    if (s > kRoundingError && s < run.length() - kRoundingError) return heading;
    const Vec2 other = s < run.length() / 2 ? run.before : run.after;
    const double turn = s < run.length() / 2 ? Cross(other, heading) : Cross(heading, other);
    if (turn > 0 && Dot(heading, other) < 0.45) return std::nullopt;
    return Dot(heading, other) > 0.45 ? Unit(heading + other) : heading;
  }

  void Claim(const Run& run, double from, double to, double depth, Key row) {
    const Vec2 a = run.At(from);
    const Vec2 b = run.At(to);
    const Vec2 along = Unit(b - a);
    const Vec2 inward = Left(along);
    double bulge = 0;
    double bow = 0;
    for (size_t i = std::ranges::upper_bound(run.along, from) - run.along.begin();
         i < run.along.size() && run.along[i] < to; ++i) {
      bulge = std::max(bulge, Dot(run.points[i] - a, inward));
      bow = std::max(bow, std::abs(Dot(run.points[i] - a, inward)));
    }
    if (bow > kGreatestBow) {
      if (to - from < 2 * kShortestFrontage) return;
      Claim(run, from, (from + to) / 2, depth, row);
      return Claim(run, (from + to) / 2, to, depth, row);
    }
    const Vec2 middle = Lerp(a, b, 0.5) + inward * bulge;
    depth = RoomBehind(middle, inward, depth);
    const Vec2 half = along * (Distance(a, b) / 2 + depth / 2);
    Convex lot = {middle - half, middle + half, middle + half + inward * depth,
                  middle - half + inward * depth};
    if (const auto normal = SideNormal(run, from)) Cut(lot, {a, *normal});
    if (const auto normal = SideNormal(run, to)) Cut(lot, {b, -*normal});
    const Vec2 door = middle + inward * 0.5;
    if (KeepInside(lot, door) && GiveWay(lot, middle, along)) Add(lot, run, middle, along, row);
  }

  // Cuts the lot back from each edge of the parcel that enters it.
  bool KeepInside(Convex& lot, Vec2 door) const {
    absl::InlinedVector<std::pair<double, const RingIndex::Edge*>, 8> near;
    edges_.Near(Bounds(lot), [&](const RingIndex::Edge& edge) {
      near.emplace_back(DistanceToSegment(edge.a, edge.b, door), &edge);
    });
    std::ranges::sort(near);
    for (const auto& [distance, edge] : near) {
      if (lot.empty() || !Overlaps(lot, {{edge->a, edge->b}})) continue;
      const HalfPlane inner = HalfPlane::LeftOf(edge->a, edge->b);
      const Vec2 foot = Lerp(edge->a, edge->b, NearestFraction(edge->a, edge->b, door));
      Cut(lot, inner.Depth(door) > distance / 2 ? inner : HalfPlane{foot, Unit(door - foot)});
    }
    if (lot.empty()) return false;
    // No edge enters it now, so it is wholly inside or wholly outside.
    const Vec2 centre = Centroid(lot);
    const auto foot = edges_.Nearest(centre, Distance(centre, door) + 1 + kGreatestBow);
    return foot && (foot->fraction == 0 || foot->fraction == 1
                        ? Contains(parcel_.ring, centre)
                        : Cross(foot->edge->b - foot->edge->a, centre - foot->edge->a) > 0);
  }

  static double FrontageOf(const Convex& lot, Vec2 front, Vec2 along) {
    Box extent;
    for (const Vec2 p : lot) {
      if (Cross(along, p - front) < kFlush) extent.Add(Vec2{Dot(p - front, along), 0});
    }
    return extent.empty() ? 0 : extent.size().x;
  }

  // Of the lines that part it from another lot, takes that which leaves it most.
  bool GiveWay(Convex& lot, Vec2 front, Vec2 along) const {
    absl::InlinedVector<uint32_t, 8> near;
    grid_.Near(Bounds(lot), [&](uint32_t i) { near.push_back(i); });
    std::ranges::sort(near);
    for (const uint32_t number : near) {
      const Convex& other = lots_[number];
      if (lot.empty() || !Overlaps(lot, other)) continue;
      Convex best;
      double best_score = 0;
      for (size_t i = 0; i < other.size(); ++i) {
        Convex rest = lot;
        Cut(rest, HalfPlane::LeftOf(other[i], other[Next(i, other.size())]).Opposite());
        if (const double score = Area(rest) * FrontageOf(rest, front, along); score > best_score) {
          best_score = score;
          best = std::move(rest);
        }
      }
      lot = std::move(best);
    }
    return FrontageOf(lot, front, along) >= kShortestFrontage &&
           Area(lot) >= kShortestFrontage * kShallowest;
  }

  void Add(Convex& lot, const Run& run, Vec2 front, Vec2 along, Key row) {
    absl::InlinedVector<Frontage, 8> frontage;
    for (size_t i = 0; i < lot.size(); ++i) {
      const Vec2 middle = Lerp(lot[i], lot[Next(i, lot.size())], 0.5);
      const auto foot = edges_.Nearest(middle, 0.5);
      frontage.push_back(Cross(along, middle - front) < kFlush ? run.frontage
                         : foot                                ? parcel_.frontage[foot->edge->index]
                                                               : Frontage::kNone);
    }
    grid_.Add(Bounds(lot));
    lots_.push_back(lot);
    drafter_.Add(lot, frontage, along, row);
  }

  const Parcel& parcel_;
  bool through_;
  LotDrafter& drafter_;
  RingIndex edges_;
  BoxGrid grid_;  // Of the lots.
  std::vector<Convex> lots_;
};

}  // namespace

void LineFrontage(const Parcel& parcel, bool through, LotDrafter& drafter) {
  Liner liner(parcel, through, drafter);
  for (const Run& run : Runs(parcel)) liner.Line(run);
}

}  // namespace citygen
