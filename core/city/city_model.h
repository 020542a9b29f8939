// One revision of a city: a sound document, with the terrain and plotted network that follow from
// it. It is immutable, cheap to copy, and safe to read from any thread.

#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "citygen/v1/city.pb.h"
#include "core/assets/asset_source.h"
#include "core/document/limits.h"
#include "core/network/plotted.h"
#include "core/terrain/terrain.h"

namespace citygen {
namespace v1 {
class CityChange;
class Edit;
}  // namespace v1

struct Model;
struct TextMap;
struct EditOutcome;  // In edit_outcome.h.

struct EditOptions {
  CityLimits limits;
  // Fills in EditResult.previews.
  bool previews = false;
  // Once set, the batch soon fails with CANCELLED.
  const std::atomic<bool>* cancel = nullptr;
};

// Errors are INVALID_ARGUMENT for bad values, NOT_FOUND for an id that is unknown or deleted,
// FAILED_PRECONDITION for what cannot be made sound, and RESOURCE_EXHAUSTED past a limit.
class CityModel {
 public:
  // Checks the document, splits roads that cross and fills in cell records. A document that came
  // from ToProto loads unchanged.
  static absl::StatusOr<CityModel> Load(const v1::City& city, const AssetSource& assets,
                                        const CityLimits& limits = {});

  // As Load, but keeps this model's terrain if the document has the same.
  absl::StatusOr<CityModel> Reload(const v1::City& city, const AssetSource& assets,
                                   const CityLimits& limits = {}) const;

  // Of an endless city, only what differs from the generated one.
  v1::City ToProto() const;

  // Applies the edits in order, all or none. What they leave alone is shared with this model.
  absl::StatusOr<EditOutcome> Apply(std::span<const v1::Edit> edits, const AssetSource& assets,
                                    const EditOptions& options = {}) const;

  // The model that an outcome had, from the model that it was made on and its change.
  absl::StatusOr<CityModel> Replay(const v1::CityChange& change, const AssetSource& assets) const;

  // Takes back an earlier change, field by field, and leaves later work alone; where that cannot be
  // done, FAILED_PRECONDITION says what is in the way. To redo, revert the outcome's change.
  absl::StatusOr<EditOutcome> Revert(const v1::CityChange& change, const AssetSource& assets,
                                     const CityLimits& limits = {}) const;
  // The same for several, the last first, and all or none.
  absl::StatusOr<EditOutcome> Revert(std::span<const v1::CityChange> changes,
                                     const AssetSource& assets,
                                     const CityLimits& limits = {}) const;

  // The document without its nodes, roads, cells and last ids.
  const v1::City& settings() const;

  // Whether it has the infinite layout. Its nodes, roads and cells are then made when they are
  // asked for, anywhere, and only the latest are remembered: the same one may come as another
  // object.
  bool endless() const;

  // INVALID_ARGUMENT, with the reason, for a window that is empty, out of range or, in an endless
  // city, too large to list. There, a call that takes a box costs in proportion to its area.
  absl::Status CheckWindow(const Box& box) const;

  // Of an endless city, only those that edits have touched.
  size_t node_count() const;

  // From areas and parameters alone; within a factor of about two. 0 for an endless city.
  uint64_t estimated_buildings() const;

  // Bytes of what was read from its files: terrain, models and a text map.
  size_t AssetMemoryUsed() const;

  // Null for an unknown id.
  std::shared_ptr<const v1::Node> FindNode(NodeId id) const;
  std::shared_ptr<const PlottedRoad> FindRoad(RoadId id) const;
  std::shared_ptr<const PlottedCell> FindCell(CellId id) const;

  // Null outside every cell.
  std::shared_ptr<const PlottedCell> CellAt(Vec2 p) const;

  // The nodes in `box`, in order of id.
  std::vector<std::shared_ptr<const v1::Node>> NodesIn(const Box& box) const;

  uint64_t seed() const;
  const std::shared_ptr<const Terrain>& terrain() const;
  std::span<const v1::FacadeTile> facade_tiles() const;
  std::span<const std::shared_ptr<const Model>> models() const;

  // Null unless the city is made from one.
  const std::shared_ptr<const TextMap>& text_map() const;

  // In order of id. Empty in an endless city.
  std::span<const std::shared_ptr<const PlottedRoad>> roads() const;
  std::span<const std::shared_ptr<const PlottedCell>> cells() const;

  // The land outside every cell. An endless city has none.
  const Face& outside() const;

  // The roads whose centre lines' bounds meet `box`, in order of id.
  std::vector<std::shared_ptr<const PlottedRoad>> RoadsNear(const Box& box) const;

  // The cells whose faces' bounds meet `box`, in order of id.
  std::vector<std::shared_ptr<const PlottedCell>> CellsIn(const Box& box) const;

  // The settings and last ids, with the records of NodesIn, RoadsNear and CellsIn, of the roads
  // round those cells, and of all these roads' ends, in order of id. It is not for loading.
  v1::City Excerpt(const Box& box) const;

  struct State;

  // An empty city on flat land.
  CityModel();

 private:
  explicit CityModel(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  std::shared_ptr<const State> state_;
};

}  // namespace citygen
