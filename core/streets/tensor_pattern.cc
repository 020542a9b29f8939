// Streets along the hyperstreamlines of a tensor field, after Madsen. Each node queues the street
// that goes on and the two that leave on the other field, and the graph makes junctions of them.

#include <deque>

#include "citygen/v1/params.pb.h"
#include "core/geometry/noise.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"
#include "core/geometry/tensor_field.h"
#include "core/streets/pattern.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

// Strong where the slope is: on level land the other elements decide.
Vec2 ContourTensor(const Terrain& terrain, Vec2 p) {
  constexpr double kReach = 30;  // Metres.
  constexpr double kFullSlope = 0.02;
  const Vec2 slope = Gradient(terrain, p, kReach);
  return TensorAlong(Left(slope)) * std::min(1.0, Length(slope) / kFullSlope);
}

Vec2 TensorAt(const PatternInput& input, Vec2 p) {
  const v1::TensorParams& params = input.params.tensor();
  const Vec2 grid = TensorAlong(input.direction);
  const Vec2 local = (p - input.anchor + Vec2{params.offset(), 0}) / params.scale();
  Vec2 sum = grid * params.grid_weight();
  if (params.radial_weight() > 0) {
    sum = sum + TensorAlong(Left(p - input.anchor)) * params.radial_weight();
  }
  if (params.slope_weight() > 0)
    sum = sum + ContourTensor(input.terrain, p) * params.slope_weight();
  if (params.noise_weight() > 0) {
    const double turn = kPi * Noise(input.key.With("field"), local);
    sum = sum + Rotate(grid, Direction(turn)) * params.noise_weight();
  }
  if (params.gradient_weight() > 0) {
    sum = sum + Rotate(grid, Direction(kPi * local.x)) * params.gradient_weight();
  }
  const double total = params.grid_weight() + params.radial_weight() + params.slope_weight() +
                       params.noise_weight() + params.gradient_weight();
  return total > 0 ? sum / total : grid;
}

struct Shoot {
  uint32_t node;
  Vec2 heading;
  Key key;
  double travelled = 0;  // Metres of the street before it.
};

class Tracer {
 public:
  Tracer(const PatternInput& input, StreetGraph& graph)
      : site_(input), graph_(graph), field_([&input](Vec2 p) { return TensorAt(input, p); }) {}

  // Spokes, from the centre of a radial field.
  void StartHub(uint32_t node, Key key) {
    const int spokes = static_cast<int>(RoundToWhole(site_.params.degree()));
    for (int i = 0; i < spokes; ++i) {
      shoots_.push_back(
          {node, Rotate(site_.direction, Direction(2 * kPi * i / spokes)), key.With(i)});
    }
  }

  void Start(uint32_t node, Key key) {
    auto heading = FieldDirection(field_, graph_.Place(node), site_.direction);
    for (int i = 0; heading && i < 4; ++i, heading = Left(*heading)) {
      shoots_.push_back({node, *heading, key.With(i)});
    }
  }

  void Run() {
    for (; !shoots_.empty(); shoots_.pop_front()) Follow(shoots_.front());
  }

 private:
  void Follow(const Shoot& shoot) {
    const v1::StreetParams& params = site_.params;
    const Vec2 start = graph_.Place(shoot.node);
    const bool major = Dot(field_(start + shoot.heading), TensorAlong(shoot.heading)) > 0;
    const double length =
        shoot.key.With("length").Deviate(params.segment_size(), params.segment_deviance()) *
        (major ? params.aspect() : 1);
    const auto line = Trace(field_, start, shoot.heading, length);
    if (!line) return;
    const double snap = shoot.key.With("snap").Deviate(params.snap_size(), params.snap_deviance());
    const auto end = graph_.Extend({shoot.node, line->end, std::min(snap, 0.8 * length), shoot.key,
                                    shoot.heading, line->heading});
    if (!end) return;
    if (const double travelled = shoot.travelled + length; travelled < params.tensor().length()) {
      shoots_.push_back({*end, line->heading, shoot.key.With("on"), travelled});
    }
    shoots_.push_back({*end, Left(line->heading), shoot.key.With("left")});
    shoots_.push_back({*end, -Left(line->heading), shoot.key.With("right")});
  }

  const PatternInput& site_;
  StreetGraph& graph_;
  TensorField field_;
  std::deque<Shoot> shoots_;
};

}  // namespace

void FollowTensorField(const PatternInput& input, StreetGraph& graph) {
  const double size = input.params.segment_size();
  Tracer tracer(input, graph);
  for (const auto [column, row] : GridOver(input, {size, size}, 0)) {
    const auto node = graph.Seed(input.OnGrid({column * size, row * size}),
                                 0.9 * size * std::max(1.0, input.params.aspect()));
    if (!node) continue;
    const Key key = input.key.With(column).With(row);
    const bool hub = column == 0 && row == 0 && input.params.tensor().radial_weight() >= 0.5;
    hub ? tracer.StartHub(*node, key) : tracer.Start(*node, key);
    tracer.Run();
  }
}

}  // namespace citygen
