#include "core/document/change.h"

#include <algorithm>
#include <utility>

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

// Both lists are in order of id. Returns whether each change found its record as it expected.
template <typename Changes, typename Records>
bool ApplyList(const Changes& changes, Records& records) {
  if (changes.empty()) return true;
  Records before;
  before.Swap(&records);
  auto record = before.begin();
  for (const auto& change : changes) {
    for (; record != before.end() && record->id() < change.id(); ++record) {
      records.Add(std::move(*record));
    }
    const bool found = record != before.end() && record->id() == change.id();
    if (found ? !Same(*record++, change.before()) : change.has_before()) return false;
    if (!change.has_after()) continue;
    if (change.after().id() != change.id()) return false;
    *records.Add() = change.after();
  }
  for (; record != before.end(); ++record) records.Add(std::move(*record));
  return true;
}

void SwapRecords(v1::City& a, v1::City& b) {
  a.mutable_nodes()->Swap(b.mutable_nodes());
  a.mutable_roads()->Swap(b.mutable_roads());
  a.mutable_cells()->Swap(b.mutable_cells());
}

bool ApplySettings(const v1::CityChange& change, v1::City& document) {
  if (!change.has_settings()) return true;
  v1::City after = change.settings().after();
  SwapRecords(after, document);
  if (document.has_last_ids()) after.set_allocated_last_ids(document.release_last_ids());
  return Same(std::exchange(document, std::move(after)), change.settings().before());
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

absl::Status ApplyChange(const v1::CityChange& change, v1::City& document) {
  if (!ApplySettings(change, document) || !ApplyList(change.nodes(), *document.mutable_nodes()) ||
      !ApplyList(change.roads(), *document.mutable_roads()) ||
      !ApplyList(change.cells(), *document.mutable_cells())) {
    return absl::DataLossError("the change was not made on this revision of the city");
  }
  if (change.has_last_ids()) *document.mutable_last_ids() = change.last_ids();
  return absl::OkStatus();
}

}  // namespace citygen
