#include "core/city/city_model.h"

#include <mutex>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/base/status_macros.h"
#include "core/city/capacity.h"
#include "core/city/document.h"
#include "core/city/edit_outcome.h"
#include "core/city/editor.h"
#include "core/city/library_users.h"
#include "core/city/map_settings.h"
#include "core/city/replay.h"
#include "core/city/revert.h"
#include "core/city/settings.h"
#include "core/document/validation.h"
#include "core/endless/endless_rules.h"
#include "core/geometry/predicates.h"
#include "core/network/cells.h"
#include "core/terrain/hills.h"
#include "core/textmap/text_map.h"

namespace citygen {

struct CityModel::State {
  explicit State(Network finished)
      : network(std::move(finished).Closed()),
        facade_tiles(network.settings->facade_tiles().begin(),
                     network.settings->facade_tiles().end()) {}

  // Listed when first asked for, as many revisions are never built.
  void List() const {
    if (network.generated() != nullptr) return;
    std::call_once(listed, [this] {
      for (const RoadId id : network.roads().Ids()) roads.push_back(network.roads()[id].plot);
      for (const CellId id : network.cells().Ids()) cells.push_back(network.cells()[id].plot);
    });
  }

  const Network network;
  const std::vector<v1::FacadeTile> facade_tiles;
  mutable std::once_flag listed;
  mutable std::vector<std::shared_ptr<const PlottedRoad>> roads;
  mutable std::vector<std::shared_ptr<const PlottedCell>> cells;
};

namespace {

constexpr int kMaxPreviewPoints = 20'000;
constexpr double kWindowSpacings = 100;

Network EmptyNetwork() {
  v1::City settings;
  settings.set_format_version(kFormatVersion);
  Network network;
  network.settings = std::make_shared<const v1::City>(std::move(settings));
  network.terrain = MakePlain();
  return network;
}

// Puts the edit's path before the message, which may start with a field of it.
absl::Status Blame(const v1::Edit& edit, size_t index, const absl::Status& status) {
  const auto* kind = v1::Edit::descriptor()->FindFieldByNumber(edit.kind_case());
  const absl::string_view message = status.message();
  const bool in_field = absl::EndsWith(message.substr(0, message.find(' ')), ":");
  return Prefixed(absl::StrCat("edits[", index, "]", kind ? "." + kind->json_name() : "",
                               in_field ? "." : ": "),
                  status);
}

template <typename Id, typename Entry, typename List>
void ListNew(const Table<Id, Entry>& before, const Table<Id, Entry>& after, List& ids) {
  for (const Id id : after.ChangedSince(before)) {
    if (before.Find(id) == nullptr) ids.Add(Raw(id));
  }
}

void AddPreviews(const Network& before, const Network& after, int& points_left,
                 v1::EditResult& result) {
  for (const RoadId id : after.roads().ChangedSince(before.roads())) {
    const RoadEntry* old = before.roads().Find(id);
    const RoadEntry* road = after.roads().Find(id);
    if (road == nullptr || (old != nullptr && old->plot == road->plot)) continue;
    if (road->plot->points.size() > points_left) return;
    points_left -= road->plot->points.size();
    v1::RoadPreview& preview = *result.add_previews();
    preview.set_road_id(Raw(id));
    preview.set_width(road->plot->width);
    for (const Vec2 p : road->plot->points) {
      SetPosition(p, *preview.add_points());
      preview.add_heights(after.terrain->Height(p));
    }
  }
}

}  // namespace

CityModel::CityModel() : state_(std::make_shared<const State>(EmptyNetwork())) {}

absl::StatusOr<CityModel> CityModel::Load(const v1::City& city, const AssetSource& assets,
                                          const CityLimits& limits) {
  return CityModel().Reload(city, assets, limits);
}

absl::StatusOr<CityModel> CityModel::Reload(const v1::City& city, const AssetSource& assets,
                                            const CityLimits& limits) const {
  ASSIGN_OR_RETURN(auto network, LoadNetwork(city, assets, limits, state_->network));
  return CityModel(std::make_shared<const State>(std::move(network)));
}

v1::City CityModel::ToProto() const { return SaveNetwork(state_->network); }

absl::StatusOr<EditOutcome> CityModel::Apply(std::span<const v1::Edit> edits,
                                             const AssetSource& assets,
                                             const EditOptions& options) const {
  for (size_t i = 0; i < edits.size(); ++i) {
    RETURN_IF_ERROR(CheckRanges(edits[i], absl::StrCat("edits[", i, "]")));
  }
  const Network base = state_->network.Opened();
  Network network = base;
  network.cancel = options.cancel;
  NodeAliases aliases;
  std::vector<v1::EditResult> results;
  int preview_points = options.previews ? kMaxPreviewPoints : 0;
  for (size_t i = 0; i < edits.size(); ++i) {
    RETURN_IF_ERROR(network.CheckNotCancelled());
    const Network before = network;
    auto result = Editor(assets, aliases, network).Apply(edits[i]);
    absl::Status status = result.status();
    // An endless city that was generated anew has its cells already.
    if (status.ok() && network.generated() == before.generated()) {
      status = UpdateCells(before, CellMatching::kByRoads, network);
    }
    if (status.ok()) status = CheckReach(network);
    if (!status.ok()) return Blame(edits[i], i, NameUsers(before, edits[i], status));
    network.DropUnedited(before);
    // Cells are judged at the end, as later edits may divide them.
    RETURN_IF_ERROR(CheckNetworkSize(before, network, options.limits));
    ListNew(before.nodes(), network.nodes(), *result->mutable_new_node_ids());
    ListNew(before.roads(), network.roads(), *result->mutable_new_road_ids());
    ListNew(before.cells(), network.cells(), *result->mutable_new_cell_ids());
    AddPreviews(before, network, preview_points, *result);
    results.push_back(*std::move(result));
  }
  network.cancel = nullptr;
  RETURN_IF_ERROR(CheckCapacity(base, network, options.limits));
  RETURN_IF_ERROR(CheckRedraw(base, network));
  v1::CityChange change = Difference(base, network);
  // Courses and generated land can run past the greatest coordinate that a document may hold.
  RETURN_IF_ERROR(CheckRanges(change, "change"));
  return EditOutcome{CityModel(std::make_shared<const State>(std::move(network))),
                     std::move(results), std::move(change)};
}

absl::StatusOr<CityModel> CityModel::Replay(const v1::CityChange& change,
                                            const AssetSource& assets) const {
  ASSIGN_OR_RETURN(auto network, ReplayChange(state_->network.Opened(), change, assets));
  return CityModel(std::make_shared<const State>(std::move(network)));
}

absl::StatusOr<EditOutcome> CityModel::Revert(const v1::CityChange& change,
                                              const AssetSource& assets,
                                              const CityLimits& limits) const {
  return Revert(std::span(&change, 1), assets, limits);
}

absl::StatusOr<EditOutcome> CityModel::Revert(std::span<const v1::CityChange> changes,
                                              const AssetSource& assets,
                                              const CityLimits& limits) const {
  const Network base = state_->network.Opened();
  Network network = base;
  for (size_t i = changes.size(); i-- > 0;) {
    ASSIGN_OR_RETURN(network, RevertChange(network, changes[i], assets));
  }
  RETURN_IF_ERROR(CheckCapacity(base, network, limits));
  v1::CityChange undone = Difference(base, network);
  RETURN_IF_ERROR(CheckRanges(undone, "change"));
  return EditOutcome{
      CityModel(std::make_shared<const State>(std::move(network))), {}, std::move(undone)};
}

const v1::City& CityModel::settings() const { return *state_->network.settings; }
size_t CityModel::node_count() const { return state_->network.nodes().size(); }
uint64_t CityModel::estimated_buildings() const {
  return endless() ? 0 : state_->network.buildings() + EstimateMapBuildings(state_->network);
}
size_t CityModel::AssetMemoryUsed() const {
  size_t bytes = terrain()->MemoryUsed() + (text_map() ? text_map()->squares.values().size() : 0);
  for (const ModelPtr& model : models()) bytes += MemoryUsed(*model);
  return bytes;
}

uint64_t CityModel::seed() const { return settings().seed(); }
const std::shared_ptr<const Terrain>& CityModel::terrain() const { return state_->network.terrain; }
const Face& CityModel::outside() const { return *state_->network.outside; }

std::span<const v1::FacadeTile> CityModel::facade_tiles() const { return state_->facade_tiles; }
std::span<const ModelPtr> CityModel::models() const { return state_->network.models; }
const std::shared_ptr<const TextMap>& CityModel::text_map() const {
  return state_->network.text_map;
}

bool CityModel::endless() const { return settings().has_infinite_layout(); }

absl::Status CityModel::CheckWindow(const Box& box) const {
  const Box world = Box{{0, 0}, {0, 0}}.Grown(kMaxCoordinate);
  if (!world.Contains(box.min) || !world.Contains(box.max)) {
    return absl::InvalidArgumentError("window: its corners must be within 20,000 km of the origin");
  }
  if (box.size().x <= 0 || box.size().y <= 0) {
    return absl::InvalidArgumentError(
        "window: it is empty; give the south-west corner, then the north-east one");
  }
  const double widest = endless() ? kWindowSpacings * SpacingOf(settings()) : kInfinity;
  if (std::max(box.size().x, box.size().y) > widest) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "window: it is %.0f by %.0f m, and in this endless city neither side may be over %.0f m",
        box.size().x, box.size().y, widest));
  }
  return absl::OkStatus();
}

std::shared_ptr<const v1::Node> CityModel::FindNode(NodeId id) const {
  const auto node = state_->network.nodes().Share(id);
  return node != nullptr ? std::shared_ptr<const v1::Node>(node, &node->record) : nullptr;
}

std::shared_ptr<const PlottedRoad> CityModel::FindRoad(RoadId id) const {
  const auto road = state_->network.roads().Share(id);
  return road != nullptr ? road->plot : nullptr;
}

std::shared_ptr<const PlottedCell> CityModel::FindCell(CellId id) const {
  const auto cell = state_->network.cells().Share(id);
  return cell != nullptr ? cell->plot : nullptr;
}

std::shared_ptr<const PlottedCell> CityModel::CellAt(Vec2 p) const {
  return FindCell(state_->network.CellAt(p));
}

std::vector<std::shared_ptr<const v1::Node>> CityModel::NodesIn(const Box& box) const {
  std::vector<std::shared_ptr<const v1::Node>> nodes;
  for (const NodeId id : state_->network.NodesIn(box)) nodes.push_back(FindNode(id));
  return nodes;
}

std::span<const std::shared_ptr<const PlottedRoad>> CityModel::roads() const {
  state_->List();
  return state_->roads;
}

std::span<const std::shared_ptr<const PlottedCell>> CityModel::cells() const {
  state_->List();
  return state_->cells;
}

std::vector<std::shared_ptr<const PlottedRoad>> CityModel::RoadsNear(const Box& box) const {
  std::vector<std::shared_ptr<const PlottedRoad>> roads;
  for (const RoadId id : state_->network.RoadsNear(box)) roads.push_back(FindRoad(id));
  return roads;
}

std::vector<std::shared_ptr<const PlottedCell>> CityModel::CellsIn(const Box& box) const {
  std::vector<std::shared_ptr<const PlottedCell>> cells;
  for (const CellId id : state_->network.CellsIn(box)) cells.push_back(FindCell(id));
  return cells;
}

v1::City CityModel::Excerpt(const Box& box) const { return ExcerptOf(state_->network, box); }

}  // namespace citygen
