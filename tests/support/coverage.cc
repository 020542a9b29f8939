#include "tests/support/coverage.h"

#include "core/geometry/clip.h"
#include "core/geometry/offset.h"

namespace citygen {
namespace {

// Where `more` winds round more often than `less`.
std::vector<Polygon> Excess(std::vector<Ring> more, std::vector<Ring> less, double hairline) {
  for (Ring& ring : less) std::ranges::reverse(more.emplace_back(std::move(ring)));
  std::vector<Polygon> parts = Resolve(more);
  std::erase_if(parts, [&](const Polygon& part) { return Inset(part, hairline / 2).empty(); });
  return parts;
}

}  // namespace

void Coverage::Add(Vec2 a, Vec2 b, Vec2 c) {
  for (const auto& [from, to] : {std::pair(a, b), std::pair(b, c), std::pair(c, a)}) {
    if (from == to) continue;
    const auto edge = edges_.try_emplace(std::minmax(from, to), 0).first;
    if ((edge->second += from < to ? 1 : -1) == 0) edges_.erase(edge);
  }
}

// They wind round each place as often as the triangles cover it.
std::vector<Ring> Coverage::Loops() const {
  std::multimap<Vec2, Vec2> onward;
  for (const auto& [ends, count] : edges_) {
    for (int i = 0; i < std::abs(count); ++i) {
      count > 0 ? onward.emplace(ends.first, ends.second) : onward.emplace(ends.second, ends.first);
    }
  }
  std::vector<Ring> loops;
  while (!onward.empty()) {
    Ring& loop = loops.emplace_back();
    for (auto edge = onward.begin(); edge != onward.end();) {
      loop.push_back(edge->first);
      edge = onward.find(onward.extract(edge).mapped());
    }
  }
  return loops;
}

std::vector<Polygon> Coverage::Gaps(const Polygon& area, double hairline) const {
  return Excess(area, Loops(), hairline);
}

std::vector<Polygon> Coverage::Overlaps(const Polygon& area, double hairline) const {
  return Excess(Loops(), area, hairline);
}

}  // namespace citygen
