// Evenly spaced streamlines (Jobard and Lefer 1997) of a tensor field (Chen and others 2008).

#include <deque>

#include "core/geometry/noise.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/tensor_field.h"
#include "core/layout/outline.h"
#include "core/layout/point_grid.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

constexpr int kStepsPerSpacing = 20;
// As shares of the spacing: the room that a line needs beside a parallel one, to start and to go
// on.
constexpr double kRoomToStart = 0.72;
constexpr double kRoomToGoOn = 0.38;

Vec2 Field(const Site& site, Vec2 p) {
  const Key key = site.key.With("field");
  const Vec2 offset = p - site.centre;
  const double turn = key.Uniform(0, kPi) + 0.75 * Noise(key, offset / (3.5 * site.spacing));
  Vec2 tensor = TensorAlong(Direction(turn));

  const Vec2 slope = Gradient(site.terrain, p, site.spacing / 2);
  tensor = tensor + TensorAlong(Left(slope)) * std::min(3.0, 18 * Length(slope));

  constexpr int kProbes = 16;
  Vec2 seaward;
  for (int i = 0; site.terrain.has_water() && i < 2 * kProbes; ++i) {
    const Vec2 way = Direction(i * kPi / kProbes);
    if (IsWet(site.terrain, p + way * (site.spacing * (i % 2 == 0 ? 0.5 : 1))))
      seaward = seaward + way / kProbes;
  }
  return tensor + TensorAlong(Left(seaward)) * (8 * Length(seaward));
}

class Weaver {
 public:
  explicit Weaver(const Site& site)
      : site_(site),
        field_([&site](Vec2 p) { return Field(site, p); }),
        grid_(kRoomToStart * site.spacing) {}

  void Keep(const Polyline& line) {
    for (size_t i = 0; i + 1 < line.size(); ++i) {
      grid_.Add(headings_.size(), line[i]);
      headings_.push_back(Unit(line[i + 1] - line[i]));
    }
  }

  std::vector<Polyline> Weave() {
    std::vector<Polyline> lines;
    std::deque<Streamline> seeds = {{site_.centre, {1, 0}}};
    // In case the lines from the centre end early.
    const int across = site_.size / site_.spacing;
    for (int spare = 0; !seeds.empty(); seeds.pop_front()) {
      if (Polyline line = Draw(seeds.front()); !line.empty()) {
        Keep(line);
        Sow(line, seeds.front().end, seeds);
        lines.push_back(std::move(line));
      }
      if (seeds.size() == 1 && spare < 8 * across * across) {
        const Key key = site_.key.With("seed").With(spare++);
        const Vec2 offset = {key.Uniform(-0.5, 0.5), key.With("y").Uniform(-0.5, 0.5)};
        seeds.push_back(
            {site_.centre + offset * site_.size, Direction(key.With("heading").Uniform(0, kPi))});
      }
    }
    return lines;
  }

 private:
  bool HasRoom(const Streamline& at, double room) const {
    bool clear = true;
    grid_.ForEachNear(at.end, [&](size_t i, double distance) {
      if (distance < room * site_.spacing && std::abs(Dot(headings_[i], at.heading)) > 0.85)
        clear = false;
    });
    return clear;
  }

  // Until it has left the city, comes too near a parallel line, or has turned half round.
  Polyline Follow(Streamline at) const {
    const double step = site_.spacing / kStepsPerSpacing;
    Polyline line = {at.end};
    double turned = 0;
    while (line.size() * step < 1.5 * site_.size && BeyondRim(site_, at.end) < 2 * step &&
           std::abs(turned) < 0.8 * kPi) {
      const auto next = Trace(field_, at.end, at.heading, step);
      // A road takes a singular point, and any bend too tight for it, straight on.
      const double turn = next ? std::clamp(Turn(at.heading, next->heading), -0.1, 0.1) : 0;
      at.heading = Rotate(at.heading, Direction(turn));
      at.end = at.end + at.heading * step;
      turned += turn;
      line.push_back(at.end);
      // So near the rim, it may as well reach it.
      if (BeyondRim(site_, at.end) < -kRoomToGoOn * site_.spacing && !HasRoom(at, kRoomToGoOn))
        break;
    }
    return line;
  }

  Polyline Draw(Streamline seed) const {
    const auto heading = FieldDirection(field_, seed.end, seed.heading);
    if (!heading || BeyondRim(site_, seed.end) > 0 || IsWet(site_.terrain, seed.end) ||
        !HasRoom({seed.end, *heading}, kRoomToStart))
      return {};
    Polyline line = Follow({seed.end, -*heading});
    std::ranges::reverse(line);
    const Polyline onward = Follow({seed.end, *heading});
    line.insert(line.end(), onward.begin() + 1, onward.end());
    return line.size() > kStepsPerSpacing ? line : Polyline();
  }

  // Seeds of the other family, outwards from where the line started.
  static void Sow(const Polyline& line, Vec2 start, std::deque<Streamline>& seeds) {
    const int first = std::ranges::find(line, start) - line.begin();
    for (int away = 0; away < line.size(); away += kStepsPerSpacing * 9 / 10) {
      for (const int i : {first + away, first - away}) {
        if (i >= 0 && i + 1 < line.size())
          seeds.push_back({line[i], Left(Unit(line[i + 1] - line[i]))});
      }
    }
  }

  const Site& site_;
  const TensorField field_;
  PointGrid grid_;
  std::vector<Vec2> headings_;
};

}  // namespace

absl::StatusOr<Sketch> TensorPattern(const Site& site) {
  const std::vector<Polyline> outline = Outline(site);
  Weaver weaver(site);
  for (const Polyline& line : outline) weaver.Keep(line);
  return Enclose(site, outline, weaver.Weave());
}

}  // namespace citygen
