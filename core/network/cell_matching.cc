#include "core/network/cell_matching.h"

#include <map>
#include <tuple>

#include "core/network/anchor.h"

namespace citygen {
namespace {

class Matcher {
 public:
  Matcher(const Network& before, const Network& after, std::span<const EnclosedFace> faces,
          const std::set<CellId>& cells)
      : before_(before), after_(after), faces_(faces), waiting_(cells), matches_(faces.size()) {}

  // With `only_new`, for the records whose anchors were set since `before`.
  void ByAnchors(bool only_new) {
    BoxIndex index;
    for (size_t i = 0; i < faces_.size(); ++i) index.Insert(i, faces_[i].face.bounds);
    for (const CellId id : std::set(waiting_)) {
      const CellEntry* old = before_.cells().Find(id);
      const Vec2 anchor = AnchorOf(id);
      if (!after_.cells()[id].record.has_anchor() ||
          (only_new && old != nullptr && old->plot->anchor == anchor)) {
        continue;
      }
      for (const size_t i : index.Meeting({anchor, anchor})) {
        if (HoldsAnchor(faces_[i].polygon, anchor)) Give(id, i);
      }
    }
  }

  // With `turned`, for cells that a move turned inside out, and so lie across their roads.
  void ByRoads(bool turned) {
    // The largest cell first; for each, the part with its anchor, then the one with most of its
    // roads.
    std::vector<std::tuple<double, CellId, bool, double, size_t>> offers;
    for (size_t i = 0; i < faces_.size(); ++i) {
      const std::map<CellId, double> shared = SharedLengths(i, turned);
      for (const auto& [id, length] : shared) {
        if (!waiting_.contains(id)) continue;
        const bool home = shared.size() == 1 && HoldsAnchor(faces_[i].polygon, AnchorOf(id));
        offers.emplace_back(-before_.cells()[id].area, id, !home, -length, i);
      }
    }
    std::ranges::sort(offers);
    for (const auto& [area, id, away, length, i] : offers) Give(id, i);
  }

  // For the records of a file whose roads were changed by hand.
  void ByNearness() {
    for (const CellId id : std::set(waiting_)) {
      if (before_.cells().Find(id) != nullptr) continue;
      const bool anchored = after_.cells()[id].record.has_anchor();
      std::pair<double, size_t> best = {kInfinity, 0};
      for (size_t i = 0; i < faces_.size(); ++i) {
        if (matches_[i].cell != CellId{}) continue;
        best = std::min(best,
                        {anchored ? Distance(faces_[i].face.bounds.centre(), AnchorOf(id)) : 0, i});
      }
      if (best.first == kInfinity) return;
      Give(id, best.second);
    }
  }

  bool complete() const {
    return waiting_.empty() && std::ranges::count(matches_, CellId{}, &CellMatch::cell) == 0;
  }

  std::vector<CellMatch> Finish() {
    for (size_t i = 0; i < faces_.size() && before_.cells().size() > 0; ++i) {
      if (matches_[i].cell != CellId{}) continue;
      const std::map<CellId, double> shared = SharedLengths(i, false);
      matches_[i].parent =
          shared.empty()
              ? before_.CellAt(InnerPoint(faces_[i].polygon))
              : std::ranges::max_element(shared, {}, [](auto& s) { return s.second; })->first;
    }
    return std::move(matches_);
  }

 private:
  Vec2 AnchorOf(CellId id) const { return PositionOf(after_.cells()[id].record.anchor()); }

  void Give(CellId id, size_t face) {
    if (matches_[face].cell == CellId{} && waiting_.erase(id) > 0) matches_[face].cell = id;
  }

  // How much of the face's boundary each cell of `before` had.
  std::map<CellId, double> SharedLengths(size_t face, bool turned) const {
    std::map<CellId, double> shared;
    for (const auto& walk : faces_[face].face.walks) {
      for (const RoadSide& side : walk) {
        const Flanks* flanks = after_.flanks.Find(side.road->id);
        const CellId id = flanks != nullptr ? (*flanks)[side.forward != turned] : CellId{};
        if (id != CellId{}) shared[id] += PolylineLength(side.road->points);
      }
    }
    return shared;
  }

  const Network& before_;
  const Network& after_;
  std::span<const EnclosedFace> faces_;
  std::set<CellId> waiting_;
  std::vector<CellMatch> matches_;
};

}  // namespace

std::vector<CellMatch> MatchCells(const Network& before, const Network& after,
                                  std::span<const EnclosedFace> faces,
                                  const std::set<CellId>& cells, CellMatching matching) {
  if (matching == CellMatching::kByAnchors) {
    Matcher matcher(before, after, faces, cells);
    matcher.ByAnchors(/*only_new=*/false);
    if (matcher.complete()) return matcher.Finish();
  }
  Matcher matcher(before, after, faces, cells);
  matcher.ByAnchors(/*only_new=*/true);
  matcher.ByRoads(/*turned=*/false);
  matcher.ByRoads(/*turned=*/true);
  matcher.ByNearness();
  return matcher.Finish();
}

}  // namespace citygen
