#include "tests/support/random_city.h"

#include "core/document/presets.h"
#include "core/geometry/portable_math.h"
#include "core/network/network.h"

namespace citygen {
namespace {

Vec2 Scatter(Key key, double reach) {
  return {key.With("x").Uniform(-reach, reach), key.With("y").Uniform(-reach, reach)};
}

const std::string& RandomPreset(Key key) { return Presets()[key.Below(Presets().size())].name; }

void RandomChain(Key key, Vec2 centre, double radius, v1::AddChain& chain) {
  chain.set_closed(key.With("closed").Chance(0.7));
  const double start = key.Uniform(0, kPi);
  for (int i = 0; i < 3; ++i)
    SetPosition(centre + Direction(start + 2.1 * i) * radius, *chain.add_points());
}

}  // namespace

v1::City RandomCity(Key key, double size) {
  v1::City city;
  city.set_seed(key.value() % 1000);
  if (key.With("hilly").Chance(0.7))
    city.mutable_terrain()->mutable_hills()->set_height(key.With("height").Uniform(20, 120));
  const auto node = [&](Vec2 p) {
    v1::Node& added = *city.add_nodes();
    added.set_id(city.nodes_size());
    SetPosition(p, added);
    return added.id();
  };
  const auto road = [&](uint64_t a, uint64_t b) {
    v1::Road& added = *city.add_roads();
    added.set_node_a(a);
    added.set_node_b(b);
    const Key own = key.With("road").With(city.roads_size());
    if (own.Chance(0.3)) added.mutable_params()->set_width(own.With("width").Uniform(6, 24));
  };
  const int cells = std::max(2, static_cast<int>(size / 300));
  const double pitch = size / cells;
  for (int row = 0; row <= cells; ++row) {
    for (int column = 0; column <= cells; ++column) {
      const Key here = key.With(row).With(column);
      const uint64_t id =
          node(Vec2{column * pitch - size / 2, row * pitch - size / 2} + Scatter(here, pitch / 4));
      if (column > 0 && (row % cells == 0 || here.With("west").Chance(0.85))) road(id - 1, id);
      if (row > 0 && (column % cells == 0 || here.With("south").Chance(0.85)))
        road(id - cells - 1, id);
    }
  }
  const int corner = 1 + key.With("corner").Below(city.nodes_size());
  road(corner, node(Scatter(key.With("across"), size / 2)));
  const Vec2 island = Scatter(key.With("island"), size / 3);
  const uint64_t first = node(island);
  node(island + Vec2{70, 10});
  node(island + Vec2{20, 60});
  for (int i = 0; i < 3; ++i) road(first + i, first + (i + 1) % 3);
  // Records without anchors go to the cells in order.
  for (int i = 0; i < cells * cells; ++i) {
    city.add_cells()->mutable_params()->set_preset(RandomPreset(key.With("preset").With(i)));
  }
  return city;
}

v1::Edit RandomEdit(Key key, const CityModel& model) {
  return RandomEdit(key, model, model.outside().bounds);
}

v1::Edit RandomEdit(Key key, const CityModel& model, const Box& window) {
  const auto roads = model.RoadsNear(window);
  const auto cells = model.CellsIn(window);
  v1::Edit edit;
  if (cells.empty() || roads.empty()) {
    RandomChain(key, Scatter(key, 200), 250, *edit.mutable_add_chain());
    return edit;
  }
  const auto pick = [&](auto list, int draw) { return list[key.With(draw).Below(list.size())]; };
  const auto road = pick(std::span(roads), 0);
  const auto cell = pick(std::span(cells), 1);
  const uint64_t node = Raw(key.With("end").Chance(0.5) ? road->node_a : road->node_b);
  const Vec2 at = PositionOf(*model.FindNode(NodeId{node}));
  const Key value = key.With("value");
  const int kind = key.With("kind").Below(100);
  if (kind < 36) {
    edit.mutable_move_node()->set_id(node);
    SetPosition(at + Scatter(value, kind < 22 ? 15 : 200), *edit.mutable_move_node());
    if (kind > 30) edit.mutable_move_node()->set_snap_distance(60);
  } else if (kind < 42) {
    SetPosition(pick(std::span(road->points), 2) + Scatter(value, 20), *edit.mutable_add_node());
  } else if (kind < 52) {
    edit.mutable_add_road()->set_node_a(node);
    SetPosition(at + Scatter(value, 400), *edit.mutable_add_road()->mutable_point_b());
    if (kind < 45) edit.mutable_add_road()->set_snap_distance(0);
  } else if (kind < 56) {
    RandomChain(value, cell->anchor, value.Uniform(30, 150), *edit.mutable_add_chain());
  } else if (kind < 68) {
    edit.mutable_delete_road()->set_id(Raw(road->id));
  } else if (kind < 73) {
    edit.mutable_delete_node()->set_id(node);
  } else if (kind < 77) {
    edit.mutable_label_node()->set_id(node);
    edit.mutable_label_node()->set_label(std::to_string(value.Below(1000)));
  } else if (kind < 84) {
    edit.mutable_set_road_params()->set_id(Raw(road->id));
    v1::RoadParams& params = *edit.mutable_set_road_params()->mutable_params();
    kind < 81 ? params.set_width(value.Uniform(5, 30))
              : params.set_strategy(v1::RoadStrategy(1 + value.Below(3)));
  } else if (kind < 96) {
    edit.mutable_set_cell_params()->set_id(Raw(cell->id));
    v1::CellParams& params = *edit.mutable_set_cell_params()->mutable_params();
    kind < 91 ? params.set_preset(RandomPreset(value))
              : params.mutable_buildings()->set_height(value.Uniform(4, 60));
  } else if (kind < 97) {
    edit.mutable_set_cell_defaults()->mutable_params()->set_seed(value.Below(100));
  } else if (kind < 98) {
    edit.mutable_set_road_defaults()->mutable_params()->set_deviation(value.Uniform(0, 44));
  } else if (kind < 99) {
    edit.mutable_set_terrain()->mutable_terrain()->mutable_hills()->set_height(
        value.Uniform(0, 120));
  } else {
    edit.mutable_set_seed()->set_seed(value.Below(1000));
  }
  return edit;
}

}  // namespace citygen
