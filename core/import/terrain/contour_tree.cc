#include "core/import/terrain/contour_tree.h"

#include <algorithm>
#include <queue>
#include <tuple>

namespace citygen {
namespace {

// Land that falls from its widest space is less likely than land that rises, and a turn less still.
constexpr int kFallingCost = 1;
constexpr int kTurnCost = 2;
constexpr int kImpossible = 1 << 28;

// A space's level, and whether the way from the root rose into it.
struct State {
  int level;
  bool rising;
};

// The least cost of all that lies beyond a space, for each state that it can be in. Only spaces on
// the way to a known line need one.
class Costs {
 public:
  Costs() = default;
  Costs(int lowest, int highest) : lowest_(lowest), costs_(2 * (highest - lowest + 1)) {}

  bool empty() const { return costs_.empty(); }

  int Of(State state) const {
    if (empty()) return 0;
    const int i = 2 * (state.level - lowest_) + (state.rising ? 1 : 0);
    return i >= 0 && i < costs_.size() ? costs_[i] : kImpossible;
  }

  template <typename Cost>
  void Add(Cost cost) {
    for (int i = 0; i < costs_.size(); ++i) {
      costs_[i] = std::min(costs_[i] + cost(State{lowest_ + i / 2, i % 2 == 1}), kImpossible);
    }
  }

 private:
  int lowest_ = 0;
  std::vector<int> costs_;
};

// The best state for a child of a space in state `from`, and its cost.
std::pair<State, int> Cross(State from, const Costs& child, const std::optional<int>& line) {
  std::pair<State, int> best = {from, kImpossible};
  for (const bool rising : {from.rising, !from.rising}) {
    const State to = {from.level + (rising ? 1 : -1), rising};
    if (line && *line != std::max(from.level, to.level)) continue;
    const int cost = child.Of(to) + (rising == from.rising ? 0 : kTurnCost);
    if (cost < best.second) best = {to, cost};
  }
  return best;
}

}  // namespace

ContourTree::ContourTree(int32_t spaces, const std::map<Line, int64_t>& lengths, int32_t root)
    : parents_(spaces, -1) {
  std::vector<std::vector<std::pair<int32_t, int64_t>>> neighbours(spaces);
  for (const auto& [line, length] : lengths) {
    neighbours[line.first].emplace_back(line.second, length);
    neighbours[line.second].emplace_back(line.first, length);
  }
  // Prim's method.
  std::vector<int> depths(spaces, -1);
  std::priority_queue<std::tuple<int64_t, int32_t, int32_t>> open;
  open.emplace(0, root, -1);
  while (!open.empty()) {
    const auto [unused, space, parent] = open.top();
    open.pop();
    if (depths[space] >= 0) continue;
    parents_[space] = parent;
    depths[space] = parent < 0 ? 0 : depths[parent] + 1;
    depth_ = std::max(depth_, depths[space]);
    order_.push_back(space);
    for (const auto& [next, length] : neighbours[space]) open.emplace(length, next, space);
  }
}

int32_t ContourTree::Child(Line line) const {
  const auto [a, b] = line;
  return parents_[a] == b ? a : parents_[b] == a ? b : -1;
}

std::optional<std::vector<int>> ContourTree::Levels(const std::map<Line, int>& known) const {
  std::vector<std::optional<int>> lines(parents_.size());
  for (const auto& [line, level] : known) lines[Child(line)] = level;
  // No two spaces are further apart than twice the depth.
  const int anchor = known.empty() ? 0 : known.begin()->second;
  const int lowest = anchor - 2 * depth_ - 1;
  const int highest = anchor + 2 * depth_ + 1;
  std::vector<Costs> costs(parents_.size());
  for (size_t i = order_.size() - 1; i > 0; --i) {
    const int32_t space = order_[i];
    if (!lines[space] && costs[space].empty()) continue;
    Costs& parent = costs[parents_[space]];
    if (parent.empty()) parent = Costs(lowest, highest);
    parent.Add([&](State from) { return Cross(from, costs[space], lines[space]).second; });
  }

  std::vector<State> states(parents_.size(), {0, true});
  const int32_t root = order_[0];
  int least = kImpossible;
  for (int level = lowest; level <= highest && !known.empty(); ++level) {
    for (const bool rising : {true, false}) {
      const int cost = costs[root].Of({level, rising}) + (rising ? 0 : kFallingCost);
      if (cost < least) std::tie(least, states[root]) = std::pair(cost, State{level, rising});
    }
  }
  if (!known.empty() && least == kImpossible) return std::nullopt;
  std::vector<int> levels(parents_.size());
  for (const int32_t space : order_) {
    if (space != root) {
      states[space] = Cross(states[parents_[space]], costs[space], lines[space]).first;
    }
    levels[space] = states[space].level;
  }
  return levels;
}

}  // namespace citygen
