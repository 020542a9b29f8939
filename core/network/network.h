// A city's records and what was plotted from them, as a value that edits work on. Copies share
// storage. It keeps its own indexes right; planarity and cells are up to whoever changes it.

#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "citygen/v1/city.pb.h"
#include "core/models/model.h"
#include "core/network/box_index.h"
#include "core/network/plotted.h"
#include "core/network/table.h"
#include "core/terrain/terrain.h"

namespace citygen {

struct TextMap;

// Ids stay exact in clients that hold them as doubles.
inline constexpr uint64_t kMaxId = uint64_t{1} << 52;

struct NodeEntry {
  v1::Node record;
  Vec2 at;  // On the lattice.
  std::vector<RoadId> roads;
};

struct RoadEntry {
  v1::Road record;
  std::shared_ptr<const PlottedRoad> plot;
};

struct CellEntry {
  v1::Cell record;
  // Null, or behind the record, until UpdateCells has run.
  std::shared_ptr<const PlottedCell> plot;
  double area = 0;
  uint64_t buildings = 0;  // An estimate.
};

// The cells beside a road, indexed by RoadSide::forward. The land outside is cell 0.
using Flanks = std::array<CellId, 2>;

class Network {
 public:
  const Table<NodeId, NodeEntry>& nodes() const { return nodes_; }
  const Table<RoadId, RoadEntry>& roads() const { return roads_; }
  const Table<CellId, CellEntry>& cells() const { return cells_; }
  uint64_t buildings() const { return buildings_; }

  // By their bounds, in order of id.
  std::vector<NodeId> NodesIn(const Box& box) const { return node_index_.Meeting<NodeId>(box); }
  std::vector<RoadId> RoadsNear(const Box& box) const { return road_index_.Meeting<RoadId>(box); }
  std::vector<CellId> CellsIn(const Box& box) const { return cell_index_.Meeting<CellId>(box); }

  // The nearest that is nearer than `radius`. For a road, `except` rules out those that end there.
  std::optional<NodeId> NearestNode(Vec2 p, double radius, NodeId except = {}) const;
  std::optional<RoadId> NearestRoad(Vec2 p, double radius, NodeId except = {}) const;

  // Cell 0 outside.
  CellId CellAt(Vec2 p) const;

  // Its roads are not plotted anew.
  void PutNode(v1::Node record);
  NodeId AddNode(Vec2 p);
  // It must have no roads.
  void EraseNode(NodeId id);

  // The centre line that a record has here. Its nodes must exist.
  std::shared_ptr<const PlottedRoad> Plot(const v1::Road& record) const;
  void PutRoad(v1::Road record);
  void EraseRoad(RoadId id);
  RoadId NewRoadId();

  void PutCell(CellEntry entry);
  // Leaves the plot as it was.
  void PutCellRecord(v1::Cell record);
  void EraseCell(CellId id);
  CellId NewCellId();

  std::shared_ptr<const v1::City> settings;
  std::shared_ptr<const Terrain> terrain;
  std::vector<ModelPtr> models;  // As the settings list them.
  std::shared_ptr<const TextMap> text_map;
  v1::LastIds last_ids;
  // As UpdateCells last left them.
  Table<RoadId, Flanks> flanks;
  std::shared_ptr<const Face> outside = std::make_shared<Face>();

 private:
  void Link(const PlottedRoad& road, bool attach);

  Table<NodeId, NodeEntry> nodes_;
  Table<RoadId, RoadEntry> roads_;
  Table<CellId, CellEntry> cells_;
  BoxIndex node_index_;
  BoxIndex road_index_;
  BoxIndex cell_index_;
  uint64_t buildings_ = 0;
};

template <typename Message>
Vec2 PositionOf(const Message& message) {
  return {message.x(), message.y()};
}

// Adding 0 turns -0, which JSON does not keep, into 0.
template <typename Message>
void SetPosition(Vec2 p, Message& message) {
  message.set_x(p.x + 0.0);
  message.set_y(p.y + 0.0);
}

// `start`, the course's points, `end`.
Polyline LineOf(const v1::Course& course, Vec2 start, Vec2 end);

// Gives the road the course of `line`, whose ends are its nodes. An adaptive road becomes held.
void SetCourse(std::span<const Vec2> line, v1::Road& road);

inline bool IsFixed(const v1::Road& road) { return road.has_course() && !road.course().held(); }

}  // namespace citygen
