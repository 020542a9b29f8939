// An endless city as it is before any edit: a pure function of its settings, made piece by piece
// when asked for. It remembers the latest pieces, and is safe to use from any thread.

#pragma once

#include "core/endless/grid_faces.h"
#include "core/network/generated_network.h"

namespace citygen {

class EndlessNetwork final : public GeneratedNetwork {
 public:
  // `earlier` may be null. What it knows is used if it has the same roads.
  EndlessNetwork(std::shared_ptr<const v1::City> settings, std::shared_ptr<const Terrain> terrain,
                 const GeneratedNetwork* earlier);

  double spacing() const override;
  std::shared_ptr<const NodeEntry> Node(NodeId id) const override;
  std::shared_ptr<const RoadEntry> Road(RoadId id) const override;
  std::shared_ptr<const CellEntry> Cell(CellId id) const override;
  std::shared_ptr<const Flanks> FlanksOf(RoadId id) const override;
  std::vector<NodeId> NodesIn(const Box& box) const override;
  std::vector<RoadId> RoadsNear(const Box& box) const override;
  std::vector<CellId> CellsIn(const Box& box) const override;

 private:
  std::optional<GridEdge> FindRoadEdge(RoadId id) const;
  RoadEntry MakeRoad(const GridEdge& edge) const;
  CellEntry MakeCell(const GridFace& face) const;

  std::shared_ptr<const v1::City> settings_;
  std::shared_ptr<const Terrain> terrain_;
  std::shared_ptr<const GridFaces> faces_;
  Memo<std::shared_ptr<const RoadEntry>> roads_{kSquaresRemembered};
  Memo<std::shared_ptr<const CellEntry>> cells_{kSquaresRemembered / 2};
  // By a hash of a cell's own parameters.
  Memo<std::shared_ptr<const v1::CellParams>> params_{256};
};

}  // namespace citygen
