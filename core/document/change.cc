#include "core/document/change.h"

#include <algorithm>

#include "core/document/fields.h"

namespace citygen {
namespace {

template <typename Change, typename List>
bool Continues(const std::map<uint64_t, Change>& sum, const List& later) {
  return std::all_of(later.begin(), later.end(), [&](const Change& change) {
    const auto earlier = sum.find(change.id());
    return earlier == sum.end() || Same(earlier->second.after(), change.before());
  });
}

template <typename Change, typename List>
void AddList(const List& later, std::map<uint64_t, Change>& sum) {
  for (const Change& change : later) {
    Change& total = sum.try_emplace(change.id(), change).first->second;
    total.clear_after();
    if (change.has_after()) *total.mutable_after() = change.after();
  }
}

template <typename Change, typename List>
void ListTotals(const std::map<uint64_t, Change>& sum, List& list) {
  for (const auto& [id, change] : sum) {
    if (!Same(change.before(), change.after())) *list.Add() = change;
  }
}

}  // namespace

bool ChangeSum::IsContinuedBy(const v1::CityChange& later) const {
  return Continues(nodes_, later.nodes()) && Continues(roads_, later.roads()) &&
         Continues(cells_, later.cells()) &&
         (!rest_.has_settings() || !later.has_settings() ||
          Same(rest_.settings().after(), later.settings().before()));
}

void ChangeSum::Add(const v1::CityChange& later) {
  AddList(later.nodes(), nodes_);
  AddList(later.roads(), roads_);
  AddList(later.cells(), cells_);
  if (later.has_settings()) {
    if (!rest_.has_settings()) *rest_.mutable_settings() = later.settings();
    *rest_.mutable_settings()->mutable_after() = later.settings().after();
  }
  if (later.has_last_ids()) *rest_.mutable_last_ids() = later.last_ids();
}

v1::CityChange ChangeSum::Total() const {
  v1::CityChange total = rest_;
  ListTotals(nodes_, *total.mutable_nodes());
  ListTotals(roads_, *total.mutable_roads());
  ListTotals(cells_, *total.mutable_cells());
  return total;
}

}  // namespace citygen
