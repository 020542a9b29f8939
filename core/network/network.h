// A city's records and what was plotted from them, as a value that edits work on. Copies share
// storage. It keeps its own indexes right; planarity and cells are up to whoever changes it.
//
// In an endless city its tables lie over a GeneratedNetwork, and hold only what edits have touched.

#pragma once

#include <array>
#include <atomic>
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
// For what is added to an endless city, well short of the generated ids.
inline constexpr uint64_t kMaxEndlessId = kFirstGeneratedId / 2;

// Ids given out after the greatest that can be chosen run up to this.
constexpr uint64_t GreatestLastId(bool endless) {
  return endless ? kMaxEndlessId + kMaxEndlessId / 2 : 2 * kMaxId;
}

class GeneratedNetwork;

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
  // Estimates.
  uint64_t buildings = 0;
  uint64_t street_load = 0;
};

// The cells beside a road, indexed by RoadSide::forward. The land outside is cell 0.
using Flanks = std::array<CellId, 2>;

class Network {
 public:
  const Table<NodeId, NodeEntry>& nodes() const { return nodes_; }
  const Table<RoadId, RoadEntry>& roads() const { return roads_; }
  const Table<CellId, CellEntry>& cells() const { return cells_; }
  uint64_t buildings() const { return buildings_; }
  uint64_t street_load() const { return street_load_; }

  // Null unless the city is endless.
  const std::shared_ptr<const GeneratedNetwork>& generated() const { return generated_; }
  // Makes it `generated` with no edits, and open.
  void LayOver(std::shared_ptr<const GeneratedNetwork> generated);
  // As for a Table. Closed, any thread may call Share on its tables, the three searches and CellAt.
  Network Opened() const;
  Network Closed() &&;
  // Forgets what has changed since `before` and is now just as it is generated.
  void DropUnedited(const Network& before);

  // By their bounds, in order of id.
  std::vector<NodeId> NodesIn(const Box& box) const;
  std::vector<RoadId> RoadsNear(const Box& box) const;
  std::vector<CellId> CellsIn(const Box& box) const;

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

  absl::Status CheckNotCancelled() const {
    return cancel != nullptr && *cancel ? absl::CancelledError("the edit was cancelled")
                                        : absl::OkStatus();
  }

  std::shared_ptr<const v1::City> settings;
  std::shared_ptr<const Terrain> terrain;
  std::vector<ModelPtr> models;  // As the settings list them.
  std::shared_ptr<const TextMap> text_map;
  v1::LastIds last_ids;
  // Only while an edit is applied; may be null. Once it is set, Refit gives up.
  const std::atomic<bool>* cancel = nullptr;
  // As UpdateCells last left them.
  Table<RoadId, Flanks> flanks;
  std::shared_ptr<const Face> outside = std::make_shared<Face>();

 private:
  void Link(const PlottedRoad& road, bool attach);
  void StoreNode(NodeEntry entry);
  // Take what a table has of its own out of the index.
  void Unindex(NodeId id);
  void Unindex(RoadId id);
  void Unindex(CellId id);
  uint64_t LastOf(uint64_t last, uint64_t id) const;

  std::shared_ptr<const GeneratedNetwork> generated_;
  Table<NodeId, NodeEntry> nodes_;
  Table<RoadId, RoadEntry> roads_;
  Table<CellId, CellEntry> cells_;
  BoxIndex node_index_;
  BoxIndex road_index_;
  BoxIndex cell_index_;
  uint64_t buildings_ = 0;
  uint64_t street_load_ = 0;
};

// The resolved parameters that decide a road's way.
v1::RoadParams SearchOf(const v1::City& settings, const v1::Road& road);

// The centre line of a record whose nodes are at `a` and `b`.
PlottedRoad PlotRoad(const v1::Road& record, const v1::City& settings, const Terrain& terrain,
                     Vec2 a, Vec2 b);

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
