#include "core/network/cells.h"

#include <map>
#include <set>
#include <string>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/document/fields.h"
#include "core/document/presets.h"
#include "core/geometry/portable_math.h"
#include "core/network/anchor.h"
#include "core/network/cell_estimates.h"
#include "core/network/cell_params.h"

namespace citygen {
namespace {

// The faces of the old network that may have changed, and their sides in the new one.
struct Damage {
  std::set<CellId> cells;  // With 0 for the land outside.
  std::vector<RoadSide> sides;
};

Damage FindDamage(const Network& before, const Network& after) {
  Damage damage;
  std::set<RoadId> changed;
  for (const RoadId id : after.roads().ChangedSince(before.roads())) {
    const RoadEntry* old = before.roads().Find(id);
    const RoadEntry* now = after.roads().Find(id);
    if (old != nullptr && now != nullptr && old->plot == now->plot) continue;
    changed.insert(id);
    if (old != nullptr) damage.cells.insert(before.flanks[id].begin(), before.flanks[id].end());
    if (now == nullptr) continue;
    damage.sides.push_back({now->plot, false});
    damage.sides.push_back({now->plot, true});
    // It crosses no road that stayed, so one point tells which other face it may lie in.
    const Polyline& points = now->plot->points;
    const size_t middle = (points.size() - 1) / 2;
    damage.cells.insert(before.CellAt(Lerp(points[middle], points[middle + 1], 0.5)));
  }
  for (const CellId id : after.cells().ChangedSince(before.cells())) {
    const CellEntry* old = before.cells().Find(id);
    const CellEntry* now = after.cells().Find(id);
    if (old == nullptr || now == nullptr || !Same(old->record.anchor(), now->record.anchor())) {
      damage.cells.insert(id);
    }
  }
  for (const CellId id : damage.cells) {
    const CellEntry* old = before.cells().Find(id);
    if (old == nullptr && id != CellId{}) continue;
    for (const auto& walk : (old != nullptr ? old->plot->face : *before.outside).walks) {
      for (const RoadSide& side : walk) {
        if (!changed.contains(side.road->id)) damage.sides.push_back(side);
      }
    }
  }
  return damage;
}

bool SameWalks(const Face& a, const Face& b) {
  return std::ranges::equal(a.walks, b.walks, [](const auto& ours, const auto& theirs) {
    return std::ranges::equal(ours, theirs, [](const RoadSide& x, const RoadSide& y) {
      return x.road == y.road && x.forward == y.forward;
    });
  });
}

void SetFlanks(const Face& face, CellId id, Network& network) {
  for (const auto& walk : face.walks) {
    for (const RoadSide& side : walk) {
      const Flanks* old = network.flanks.Find(side.road->id);
      if (old != nullptr && (*old)[side.forward] == id) continue;
      Flanks flanks = old != nullptr ? *old : Flanks{};
      flanks[side.forward] = id;
      network.flanks.Put(side.road->id, flanks);
    }
  }
}

class CellPlotter {
 public:
  CellPlotter(const Network& before, Network& after) : before_(before), after_(after) {}

  absl::Status Put(v1::Cell record, EnclosedFace shape) {
    const CellId id{record.id()};
    const CellEntry* old = before_.cells().Find(id);
    auto& params = resolved_[record.params().SerializeAsString()];
    if (old != nullptr && before_.settings == after_.settings &&
        Same(old->record.params(), record.params())) {
      params = old->plot->params;
    } else if (params == nullptr) {
      params = std::make_shared<const v1::CellParams>(
          ResolveCellParams(after_.settings->cell_defaults(), record.params()));
      RETURN_IF_ERROR(CheckCellParams(*params, *after_.settings, absl::StrCat("cell ", Raw(id))));
    }
    const bool same_params = old != nullptr && Same(*old->plot->params, *params);
    CellEntry cell =
        PlotCell(std::move(record), std::move(shape), same_params ? old->plot->params : params);
    if (same_params && Same(old->record.anchor(), cell.record.anchor()) &&
        SameWalks(old->plot->face, cell.plot->face)) {
      cell.plot = old->plot;
    }
    after_.PutCell(std::move(cell));
    return absl::OkStatus();
  }

 private:
  const Network& before_;
  Network& after_;
  // By a cell's own parameters, as most cells have the same as many others.
  std::map<std::string, std::shared_ptr<const v1::CellParams>> resolved_;
};

v1::Cell RecordFor(const CellMatch& match, const Polygon& polygon, const Network& before,
                   Network& after) {
  v1::Cell record;
  if (match.cell != CellId{}) {
    record = after.cells()[match.cell].record;
  } else {
    record.set_id(Raw(after.NewCellId()));
    if (match.parent != CellId{})
      *record.mutable_params() = before.cells()[match.parent].record.params();
  }
  const bool fresh = !record.has_anchor();
  if (fresh) record.mutable_anchor()->set_direction(DominantDirection(polygon[0]));
  if (fresh || !HoldsAnchor(polygon, PositionOf(record.anchor()))) {
    SetPosition(InnerPoint(polygon), *record.mutable_anchor());
  }
  return record;
}

}  // namespace

CellEntry PlotCell(v1::Cell record, EnclosedFace shape,
                   std::shared_ptr<const v1::CellParams> params) {
  const double area = Area(shape.polygon);
  const uint64_t buildings = EstimateBuildings(area, *params);
  const uint64_t street_load = EstimateStreetLoad(area, *params);
  auto plot = std::make_shared<const PlottedCell>(PlottedCell{
      CellId{record.id()}, std::move(shape.face), std::move(shape.polygon),
      PositionOf(record.anchor()), Direction(Radians(std::fmod(record.anchor().direction(), 360))),
      std::move(params)});
  return {std::move(record), std::move(plot), area, buildings, street_load};
}

absl::Status UpdateCells(const Network& before, CellMatching matching, Network& after) {
  Damage damage = FindDamage(before, after);
  CellPlotter plotter(before, after);
  for (const CellId id : before.settings == after.settings
                             ? after.cells().ChangedSince(before.cells())
                             : after.cells().Ids()) {
    if (damage.cells.contains(id)) continue;
    const CellEntry& cell = after.cells()[id];
    RETURN_IF_ERROR(plotter.Put(cell.record, {cell.plot->face, cell.plot->polygon}));
  }

  const bool outside_damaged = damage.cells.contains(CellId{});
  std::erase_if(damage.cells, [&](CellId id) { return after.cells().Find(id) == nullptr; });
  TracedFaces faces = TraceFaces(std::move(damage.sides));
  const std::vector<CellMatch> matches =
      MatchCells(before, after, faces.enclosed, damage.cells, matching);
  for (size_t i = 0; i < matches.size(); ++i) {
    v1::Cell record = RecordFor(matches[i], faces.enclosed[i].polygon, before, after);
    damage.cells.erase(matches[i].cell);
    SetFlanks(faces.enclosed[i].face, CellId{record.id()}, after);
    RETURN_IF_ERROR(plotter.Put(std::move(record), std::move(faces.enclosed[i])));
  }
  for (const CellId gone : damage.cells) after.EraseCell(gone);
  if (outside_damaged && !SameWalks(faces.outside, *before.outside)) {
    after.outside = std::make_shared<const Face>(std::move(faces.outside));
  }
  if (outside_damaged) SetFlanks(*after.outside, CellId{}, after);
  return absl::OkStatus();
}

}  // namespace citygen
