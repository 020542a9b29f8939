#include "core/chunks/grouping.h"

#include <algorithm>

#include "core/geometry/predicates.h"

namespace citygen {
namespace {

// A chunk costs nearly a kilobyte, which is more than the ground of a block at a corner does. So
// all corners share one, but for their buildings.
constexpr uint64_t kCorners = 1;

// Zeros if there are none.
std::pair<uint64_t, uint64_t> RoadsBeside(const BlockOutline& block, const CellBoundary& boundary) {
  const Ring& ring = block.corners[0];
  const auto on_primary = [&](size_t i) { return block.frontage[0][i] == Frontage::kPrimary; };
  uint64_t first = UINT64_MAX;
  uint64_t last = 0;
  for (size_t i = 0; i < ring.size(); ++i) {
    if (!on_primary(i) ||
        (on_primary(Previous(i, ring.size())) && on_primary(Next(i, ring.size()))))
      continue;
    const Vec2 kerb = Lerp(ring[i], ring[Next(i, ring.size())], 0.5);
    std::pair nearest = {kInfinity, RoadId{}};
    for (const CellBoundary::Road& road : boundary.roads) {
      double least = kInfinity;
      for (const Station& station : road.roadway.stations)
        least = std::min(least, LengthSquared(station.at.xy() - kerb));
      nearest = std::min(nearest, {least, road.id});
    }
    first = std::min(first, Raw(nearest.second));
    last = std::max(last, Raw(nearest.second));
  }
  return {std::min(first, last), last};
}

// Strips come in the order of the rims, which a change elsewhere in the paving leaves as it was.
template <typename SlotOf>
std::map<ChunkSlot, PavedPart> Divide(const PavedArea& paving, SlotOf slot_of) {
  std::map<ChunkSlot, PavedPart> parts;
  auto latest = parts.end();
  const auto part_for = [&](std::span<const Triangle> triangles) -> PavedPart& {
    const ChunkSlot slot = slot_of(triangles);
    if (latest == parts.end() || latest->first != slot) latest = parts.try_emplace(slot).first;
    return latest->second;
  };
  std::vector<uint64_t> order(paving.strips.size());
  for (size_t i = 0; i < order.size(); ++i)
    order[i] = uint64_t{paving.TrianglesOf(i).front()[2]} << 32 | i;
  std::ranges::sort(order);
  for (const uint32_t strip : order) part_for(paving.TrianglesOf(strip)).strips.push_back(strip);
  for (uint32_t plate = 0; plate < paving.plate_ends.size(); ++plate) {
    part_for(paving.TrianglesOfPlate(plate)).plates.push_back(plate);
  }
  return parts;
}

}  // namespace

Grouping::Grouping(const FaceRecords& face) : face_(face) {
  for (const BlockOutline& block : face.layout->kerbs.blocks) {
    const Box bounds = Bounds(block.corners[0]);
    auto& home = homes_.emplace_back();
    if (std::max(bounds.size().x, bounds.size().y) > kTileSize) continue;
    const auto roads = RoadsBeside(block, *face.boundary);
    home = {roads.second == 0 ? bounds.centre() : RegionOf(bounds.centre()), roads};
  }
}

// A cell is parted into squares of four tiles, laid out from its anchor. One holds a usual cell.
Vec2 Grouping::RegionOf(Vec2 p) const {
  constexpr double kRegionSize = 4 * kTileSize;
  const Vec2 anchor = face_.cell->anchor / kTileSize;
  const Vec2 middle = Vec2{std::floor(anchor.x) + 0.5, std::floor(anchor.y) + 0.5} * kTileSize;
  const Vec2 steps = (p - middle) / kRegionSize;
  return middle + Vec2{RoundToWhole(steps.x), RoundToWhole(steps.y)} * kRegionSize;
}

std::optional<ChunkSlot> Grouping::OfBlock(size_t block, v1::Layer layer) const {
  const std::optional<Home>& home = homes_[block];
  if (!home) return std::nullopt;
  const auto [first, last] = home->roads;
  if (first == last) return ChunkSlot::At(layer, home->at, 2 * first);
  return ChunkSlot::At(layer, home->at,
                       layer == v1::LAYER_BUILDINGS ? 2 * (first << 32 ^ last) + 1 : kCorners);
}

std::map<ChunkSlot, PavedPart> Grouping::PrimaryRoads() const {
  const PavedArea& paving = face_.boundary->carriageway;
  return Divide(paving, [&](std::span<const Triangle> triangles) {
    return ChunkSlot::At(v1::LAYER_PRIMARY_ROADS, RegionOf(paving.points[triangles[0][0]].xy()));
  });
}

std::map<ChunkSlot, PavedPart> Grouping::Streets() const {
  constexpr v1::Layer layer = v1::LAYER_STREETS;
  const Kerbs& kerbs = face_.layout->kerbs;
  const PavedArea& paving = kerbs.carriageway;
  // The points of the rims come last, block by block.
  std::vector<std::optional<ChunkSlot>> slots(kerbs.blocks.size());
  std::vector<const ChunkSlot*> slot_at(paving.points.size());
  auto end = slot_at.end() - paving.added_points;
  auto rim = paving.rims.rbegin();
  for (size_t block = slots.size(); block-- > 0;) {
    slots[block] = OfBlock(block, layer);
    for (size_t i = 0; i < kerbs.blocks[block].kerbs.size(); ++i, ++rim) {
      end -= rim->size();
      if (slots[block]) std::fill_n(end, rim->size(), &*slots[block]);
    }
  }
  return Divide(paving, [&](std::span<const Triangle> triangles) {
    const ChunkSlot* best = nullptr;
    for (const Triangle& triangle : triangles) {
      for (const uint32_t corner : triangle) {
        const ChunkSlot* slot = slot_at[corner];
        if (slot == nullptr) continue;
        if (slot->group == kCorners) return *slot;
        if (best == nullptr || slot->group > best->group) best = slot;
      }
    }
    return best ? *best : ChunkSlot::At(layer, paving.points[triangles[0][0]].xy());
  });
}

}  // namespace citygen
