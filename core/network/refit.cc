#include "core/network/refit.h"
#include "core/base/status_macros.h"

#include <map>
#include <set>

#include "core/network/centre_line.h"
#include "core/network/contact.h"

namespace citygen {
namespace {

constexpr double kLeastJump = 20;  // Metres.

}  // namespace

RoadChoices ChoicesFor(const Network& network, v1::Road record, std::span<const Vec2> old,
                       bool release) {
  const Vec2 a = network.nodes()[NodeId{record.node_a()}].at;
  const Vec2 b = network.nodes()[NodeId{record.node_b()}].at;
  const double moved = std::max(Distance(a, old.front()), Distance(b, old.back()));
  if (IsFixed(record)) {
    if (moved > 0) SetCourse(Bend(LineOf(record.course(), old.front(), old.back()), a, b), record);
    return {record};
  }
  v1::Road adaptive = record;
  adaptive.clear_course();
  // Refit refuses it, before anything so long is plotted.
  if (!CheckRoadLength(network, adaptive).ok()) return {adaptive};

  const bool held = record.has_course();
  const Polyline kept = Stretch(
      held ? LineOf(record.course(), old.front(), old.back()) : Polyline(old.begin(), old.end()), a,
      b);
  const auto shift = [&] { return Separation(network.Plot(adaptive)->points, kept); };
  // Only water makes the search jump: between a bridge and a way round, or from shore to shore.
  const bool jumps = !held && !release && moved > 0 && network.terrain->has_water() &&
                     shift() > moved + kLeastJump;
  RoadChoices choices;
  if (held ? release || shift() < moved : !jumps) choices.push_back(adaptive);
  if (!held || moved > 0) SetCourse(kept, record);
  choices.push_back(record);
  if (moved > 0) {
    record.mutable_course()->clear_points();
    choices.push_back(record);
  }
  if (jumps) choices.push_back(adaptive);
  return choices;
}

absl::Status Refit(std::span<const RoadChoices> roads, Network& network) {
  std::map<RoadId, std::span<const v1::Road>> left;
  std::set<RoadId> unchecked;
  const auto take_next = [&](RoadId id) {
    const auto choices = left.find(id);
    while (choices != left.end() && !choices->second.empty()) {
      const v1::Road& record = choices->second.front();
      choices->second = choices->second.subspan(1);
      if (!CheckRoadLength(network, record).ok()) continue;
      network.PutRoad(record);
      unchecked.insert(id);
      return true;
    }
    return false;
  };
  for (const RoadChoices& choices : roads) {
    RETURN_IF_ERROR(network.CheckNotCancelled());
    const RoadId id{choices.front().id()};
    left[id] = choices;
    if (!take_next(id)) return CheckRoadLength(network, choices.front());
  }
  while (!unchecked.empty()) {
    const RoadId id = *unchecked.begin();
    const auto contact = FindContact(network, *network.roads()[id].plot);
    if (!contact) {
      unchecked.erase(id);
    } else if (!take_next(id) && !take_next(contact->road)) {
      return Refusal(id, *contact);
    }
  }
  return absl::OkStatus();
}

}  // namespace citygen
