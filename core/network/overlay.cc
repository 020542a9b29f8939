// How a Network lies over what an endless city generates.

#include "core/document/fields.h"
#include "core/network/generated_network.h"
#include "core/network/network.h"

namespace citygen {
namespace {

template <typename Id, typename Value>
Table<Id, Value> TableOver(const std::shared_ptr<const GeneratedNetwork>& generated,
                           std::shared_ptr<const Value> (GeneratedNetwork::*find)(Id) const) {
  return Table<Id, Value>([generated, find](Id id) { return ((*generated).*find)(id); });
}

template <typename Id, typename Value>
std::vector<Id> SearchBoth(const Box& box, const BoxIndex& index, const Table<Id, Value>& table,
                           const GeneratedNetwork* generated,
                           std::vector<Id> (GeneratedNetwork::*search)(const Box&) const) {
  std::vector<Id> ids = index.Meeting<Id>(box);
  if (generated == nullptr) return ids;
  const auto own = std::ssize(ids);
  for (const Id id : (generated->*search)(box)) {
    if (!table.Covers(id)) ids.push_back(id);
  }
  std::inplace_merge(ids.begin(), ids.begin() + own, ids.end());
  return ids;
}

bool SamePlot(const PlottedRoad& a, const PlottedRoad& b) {
  return a.key == b.key && a.node_a == b.node_a && a.node_b == b.node_b;
}

bool SameEntry(const Flanks& a, const Flanks& b) { return a == b; }

bool SameEntry(const NodeEntry& a, const NodeEntry& b) {
  return a.roads == b.roads && Same(a.record, b.record);
}

bool SameEntry(const RoadEntry& a, const RoadEntry& b) {
  return SamePlot(*a.plot, *b.plot) && Same(a.record, b.record);
}

bool SameEntry(const CellEntry& a, const CellEntry& b) {
  const auto same_walk = [](const auto& ours, const auto& theirs) {
    return std::ranges::equal(ours, theirs, [](const RoadSide& x, const RoadSide& y) {
      return x.forward == y.forward && SamePlot(*x.road, *y.road);
    });
  };
  return std::ranges::equal(a.plot->face.walks, b.plot->face.walks, same_walk) &&
         Same(a.record, b.record);
}

template <typename Id, typename Value>
std::vector<Id> Unedited(const Table<Id, Value>& before, const Table<Id, Value>& after,
                         const GeneratedNetwork& generated,
                         std::shared_ptr<const Value> (GeneratedNetwork::*find)(Id) const) {
  std::vector<Id> ids = after.ChangedSince(before);
  std::erase_if(ids, [&](Id id) {
    const auto original = after.Own(id) != nullptr ? (generated.*find)(id) : nullptr;
    return original == nullptr || !SameEntry(*original, *after.Own(id));
  });
  return ids;
}

}  // namespace

void Network::LayOver(std::shared_ptr<const GeneratedNetwork> generated) {
  generated_ = std::move(generated);
  nodes_ = TableOver(generated_, &GeneratedNetwork::Node);
  roads_ = TableOver(generated_, &GeneratedNetwork::Road);
  cells_ = TableOver(generated_, &GeneratedNetwork::Cell);
  flanks = TableOver(generated_, &GeneratedNetwork::FlanksOf);
  node_index_ = road_index_ = cell_index_ = {};
  buildings_ = street_load_ = 0;
}

Network Network::Opened() const {
  Network open = *this;
  open.nodes_.Open();
  open.roads_.Open();
  open.cells_.Open();
  open.flanks.Open();
  return open;
}

Network Network::Closed() && {
  nodes_.Close();
  roads_.Close();
  cells_.Close();
  flanks.Close();
  return std::move(*this);
}

void Network::DropUnedited(const Network& before) {
  if (generated_ == nullptr) return;
  const auto drop = [&](const auto& was, auto& table, auto find) {
    for (const auto id : Unedited(was, table, *generated_, find)) {
      Unindex(id);
      table.Uncover(id);
    }
  };
  drop(before.nodes_, nodes_, &GeneratedNetwork::Node);
  drop(before.roads_, roads_, &GeneratedNetwork::Road);
  drop(before.cells_, cells_, &GeneratedNetwork::Cell);
  for (const RoadId id :
       Unedited(before.flanks, flanks, *generated_, &GeneratedNetwork::FlanksOf)) {
    flanks.Uncover(id);
  }
}

std::vector<NodeId> Network::NodesIn(const Box& box) const {
  return SearchBoth(box, node_index_, nodes_, generated_.get(), &GeneratedNetwork::NodesIn);
}

std::vector<RoadId> Network::RoadsNear(const Box& box) const {
  return SearchBoth(box, road_index_, roads_, generated_.get(), &GeneratedNetwork::RoadsNear);
}

std::vector<CellId> Network::CellsIn(const Box& box) const {
  return SearchBoth(box, cell_index_, cells_, generated_.get(), &GeneratedNetwork::CellsIn);
}

}  // namespace citygen
