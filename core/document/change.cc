#include "core/document/change.h"

#include <map>

#include "core/document/fields.h"

namespace citygen {
namespace {

// Makes `later` start where `earlier` did, in the fields that `earlier` changed.
template <typename Change>
void Extend(const Change& earlier, Change& later) {
  if (!earlier.has_before()) {
    later.clear_before();
  } else if (earlier.has_after() && later.has_before()) {
    Carry(earlier.after(), earlier.before(), *later.mutable_before());
  } else {
    *later.mutable_before() = earlier.before();
  }
}

template <typename List>
void MergeLists(const List& earlier, const List& later, List& merged) {
  std::map<uint64_t, typename List::value_type> by_id;
  for (const auto& change : later) by_id[change.id()] = change;
  for (const auto& change : earlier) {
    const auto [entry, alone] = by_id.try_emplace(change.id(), change);
    if (!alone) Extend(change, entry->second);
  }
  for (auto& [id, change] : by_id) {
    if (!Same(change.before(), change.after())) *merged.Add() = std::move(change);
  }
}

}  // namespace

v1::CityChange MergeChanges(const v1::CityChange& earlier, const v1::CityChange& later) {
  v1::CityChange merged;
  MergeLists(earlier.nodes(), later.nodes(), *merged.mutable_nodes());
  MergeLists(earlier.roads(), later.roads(), *merged.mutable_roads());
  MergeLists(earlier.cells(), later.cells(), *merged.mutable_cells());
  if (later.has_settings()) {
    *merged.mutable_settings() = later.settings();
    if (earlier.has_settings()) Extend(earlier.settings(), *merged.mutable_settings());
  } else if (earlier.has_settings()) {
    *merged.mutable_settings() = earlier.settings();
  }
  if (earlier.has_last_ids() || later.has_last_ids()) {
    *merged.mutable_last_ids() = (later.has_last_ids() ? later : earlier).last_ids();
  }
  return merged;
}

}  // namespace citygen
