#pragma once

#include <map>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "citygen/v1/edit.pb.h"
#include "core/assets/asset_source.h"
#include "core/network/joiner.h"
#include "core/network/network.h"

namespace citygen {

// The ids that a batch chose for nodes which then snapped to others, and those others.
using NodeAliases = std::map<uint64_t, NodeId>;

// Does one edit, whose ranges have been checked, to a network. Cells are left to UpdateCells. After
// a failure the network is not fit for use. Messages start with the path inside the edit.
class Editor {
 public:
  Editor(const AssetSource& assets, NodeAliases& aliases, Network& network)
      : assets_(assets), aliases_(aliases), network_(network), joiner_(network) {}

  // Fills in the corrected edit, the nodes that it ended at, and the snaps.
  absl::StatusOr<v1::EditResult> Apply(const v1::Edit& edit);

 private:
  // Each corrects its edit in place.
  absl::Status Dispatch(v1::Edit& edit);
  absl::Status AddNode(v1::AddNode& edit);
  absl::Status MoveNode(v1::MoveNode& edit);
  absl::Status LabelNode(const v1::LabelNode& edit);
  absl::Status DeleteNode(const v1::DeleteNode& edit);
  absl::Status AddRoad(v1::AddRoad& edit);
  absl::Status AddChain(v1::AddChain& edit);
  absl::Status DeleteRoad(const v1::DeleteRoad& edit);
  absl::Status SetRoadParams(const v1::SetRoadParams& edit);
  absl::Status SetRoadCourse(const v1::SetRoadCourse& edit);
  absl::Status SetCellParams(const v1::SetCellParams& edit);
  absl::Status ChangeSettings(const v1::Edit& edit);

  absl::StatusOr<NodeId> FindNode(uint64_t id, const std::string& field) const;
  absl::StatusOr<RoadEntry> FindRoad(uint64_t id) const;
  // The node that an end of a new road is: `node`, or else one placed at `p`.
  absl::StatusOr<NodeId> End(uint64_t node, Vec2 p, double snap_distance, const std::string& field);
  // Deletes `node`, and gives `heir` its label and those of its roads that it lacks.
  absl::Status Merge(NodeId node, NodeId heir);
  absl::Status Connect(NodeId a, NodeId b, v1::Road record, double snap_distance);
  std::optional<RoadId> RoadBetween(NodeId a, NodeId b) const;
  Vec2 Position(NodeId id) const { return PositionOf(network_.nodes()[id].record); }

  const AssetSource& assets_;
  NodeAliases& aliases_;
  Network& network_;
  Joiner joiner_;
  v1::EditResult result_;
};

// NOT_FOUND, saying whether the thing was deleted or never was.
template <typename Id, typename Entry>
absl::Status Missing(const std::string& field, const char* kind, uint64_t id,
                     const Table<Id, Entry>& table, uint64_t last_id) {
  const std::string why =
      table.Covers(Id{id}) || (id != 0 && id <= last_id) ? " any more: it has been deleted"
      : id >= kFirstGeneratedId                          ? ""
                                : absl::StrCat("; the ids given out so far end at ", last_id);
  return absl::NotFoundError(absl::StrCat(field, ": there is no ", kind, " ", id, why));
}

}  // namespace citygen
