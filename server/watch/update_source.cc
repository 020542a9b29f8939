#include "server/watch/update_source.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/base/assert.h"
#include "core/base/status_macros.h"
#include "server/watch/build_cost.h"

namespace citygen::server {
namespace {

// A step takes on no more work after either.
constexpr double kStepSeconds = 0.025;
constexpr size_t kStepBytes = 1 << 20;

// Missing pages are made a cell for each thread at a time. Those that a commit must have keep the
// threads busier in larger groups.
constexpr int kOwedCellsPerThread = 4;

constexpr size_t kMostSharedUpdates = 32;

// Makes the first few of `refs`, and moves them to `held`.
absl::StatusOr<HeldPages::Delta> HoldSome(CityPages& city, const RevisionPages& pages,
                                          std::deque<PageRef>& refs, int cells, const View& view,
                                          Job& job, BuildMetrics& cost, HeldPages& held) {
  ASSIGN_OR_RETURN(const std::vector<Page> made,
                   city.MakeSome(pages, refs, cells, view, job, cost));
  CITYGEN_ASSERT(!made.empty());
  HeldPages::Delta delta;
  for (const Page& page : made) {
    held.Put(refs.front(), page, delta);
    refs.pop_front();
  }
  return delta;
}

int OwedCells(const CityPages& pages) { return pages.pool().threads() * kOwedCellsPerThread; }

}  // namespace

UpdateSource::UpdateSource(std::shared_ptr<WatchedCity> city, const Start& start)
    : city_(std::move(city)),
      view_(start.view),
      least_(start.least),
      held_(view_.layers, start.claims),
      document_(start.revision),
      writer_(view_),
      asked_{start.viewport} {
  if (start.glimpse) sight_ = {start.glimpse, 0, /*glimpse=*/true};
  if (start.held) held_.Restore(start.held);
  if (!start.held && start.claims.empty()) writer_.ResetChunks();
}

void UpdateSource::Look(const Viewport& viewport, uint64_t number) {
  const std::lock_guard lock(mutex_);
  if (number > asked_.number) asked_ = {viewport, number};
}

ServedRevisionPtr UpdateSource::Due() const {
  ServedRevisionPtr revision = view_.whole ? city_->whole.Target(least_) : city_->pages.newest();
  return update_ || !missing_.empty() || Outdated(*revision) ? revision : nullptr;
}

bool UpdateSource::SkipTo(uint64_t revision) {
  if (!view_.whole || revision <= revision_->revision) return false;
  least_ = revision;
  return true;
}

absl::Status UpdateSource::Prefetch(const ServedRevisionPtr& coming, Job& job) {
  if (coming->revision <= revision_->revision) return absl::OkStatus();
  if (view_.whole) coming->builders.Add(job);
  std::vector<PageRef> storage;
  ASSIGN_OR_RETURN(const std::span<const PageRef> refs, List(*coming, storage));
  std::deque<PageRef> changed;
  std::ranges::copy_if(refs, std::back_inserter(changed),
                       [this](const PageRef& ref) { return !held_.HasExactly(ref); });
  prefetched_ = coming;
  prefetch_cost_ = {};
  if (changed.empty()) return absl::OkStatus();
  return city_->pages
      .MakeSome(*coming->pages, changed, OwedCells(city_->pages), view_, job,
                view_.whole ? coming->cost : prefetch_cost_)
      .status();
}

absl::StatusOr<UpdatePtr> UpdateSource::Next(ServedRevisionPtr revision, Job& job) {
  const Clock::time_point start = Clock::now();
  const auto has_room = [&] {
    return SecondsSince(start) < kStepSeconds && writer_.bytes() < kStepBytes;
  };
  if (!update_) {
    if (UpdatePtr shared = TakeShared(revision)) return shared;
    update_ = UnderWay();
    RETURN_IF_ERROR(Begin(view_.whole ? std::move(revision) : city_->pages.newest()));
  } else if (ShouldDropFor(*revision)) {
    update_->dropped = true;
    writer_.EndMessage();
    RETURN_IF_ERROR(Begin(std::move(revision)));
  }
  if (view_.whole && !update_->dropped) revision_->builders.Add(job);

  while (!owed_.empty()) {
    RETURN_IF_ERROR(SendSome(owed_, OwedCells(city_->pages), job));
    if (owed_.empty() || has_room()) continue;
    if (writer_.bytes() < kStepBytes) return nullptr;
    update_->in_steps = true;
    return writer_.Take(std::nullopt);
  }
  // An edit does not wait for missing pages, unless they have just waited for one.
  const bool filling = !missing_.empty() && !(update_->replaced && filled_);
  for (bool more = filling; more;
       more = !missing_.empty() && has_room() && !Outdated(*city_->pages.newest())) {
    // The threads finish the very first cell sooner together.
    RETURN_IF_ERROR(SendSome(missing_, first_ ? 1 : city_->pages.pool().threads(), job));
  }
  filled_ = filling;
  return Commit();
}

UpdateSource::Sight UpdateSource::asked() const {
  const std::lock_guard lock(mutex_);
  return asked_;
}

bool UpdateSource::Outdated(const ServedRevision& revision) const {
  return !revision_ || revision.revision > revision_->revision || sight_.glimpse ||
         asked().number > sight_.number;
}

bool UpdateSource::ShouldDropFor(const ServedRevision& revision) const {
  if (!view_.whole || revision.revision <= revision_->revision) return false;
  if (revision_->revision < least_) return true;
  return !update_->dropped &&
         (revision_->builders.stopped() || SecondsSince(update_->begun) > kLongBuildSeconds);
}

UpdatePtr UpdateSource::TakeShared(const ServedRevisionPtr& revision) {
  if (!view_.whole || first_) return nullptr;
  const auto shared = revision->updates.find({document_, view_});
  if (shared == revision->updates.end()) return nullptr;
  city_->metrics.Add(Counter::kUpdateCache, 1, {"hit"});
  held_.Restore(shared->second.held);
  revision_ = revision;
  prefetched_ = nullptr;
  document_ = revision->revision;
  return shared->second.update;
}

absl::Status UpdateSource::Begin(ServedRevisionPtr revision) {
  if (!Outdated(*revision)) return absl::OkStatus();
  if (!revision_) revision_ = revision;
  std::span<const PageRef> in_view = in_viewport_;
  if (Sight sight = asked(); first_ || sight_.glimpse || sight.number > sight_.number) {
    if (!first_ || !sight_.glimpse) sight_ = std::move(sight);
    ASSIGN_OR_RETURN(in_view, List(*revision_, in_viewport_));
  }
  // Whatever the new revision adds to the view takes the place of something, and cannot wait.
  const bool revised = revision->revision > revision_->revision;
  std::set<PageId> may_wait;
  if (revised) {
    for (const PageRef& ref : in_viewport_) {
      if (!held_.Has(ref.id)) may_wait.insert(ref.id);
    }
    revision_ = std::move(revision);
    if (std::exchange(prefetched_, nullptr) == revision_) cost_ = prefetch_cost_;
    ASSIGN_OR_RETURN(in_view, List(*revision_, in_viewport_));
  }

  HeldPages::Delta delta;
  held_.KeepOnly(in_view, delta);
  Send(delta);
  owed_.clear();
  missing_.clear();
  for (const PageRef& ref : in_view) {
    if (held_.HasExactly(ref)) continue;
    const bool owed = revised ? !may_wait.contains(ref.id) : first_ && held_.Has(ref.id);
    (owed || view_.whole ? owed_ : missing_).push_back(ref);
  }
  update_->replaced = revised && !owed_.empty();
  return absl::OkStatus();
}

absl::StatusOr<std::span<const PageRef>> UpdateSource::List(ServedRevision& revision,
                                                            std::vector<PageRef>& storage) const {
  const bool debug_layers = HasDebugLayers(view_.layers);
  if (view_.whole) return std::span(revision.AllPages(debug_layers));
  if (sight_.viewport) {
    ASSIGN_OR_RETURN(storage,
                     city_->pages.PagesIn(*revision.pages, *sight_.viewport, debug_layers));
  }
  return std::span<const PageRef>(storage);
}

absl::Status UpdateSource::SendSome(std::deque<PageRef>& refs, int cells, Job& job) {
  ASSIGN_OR_RETURN(const HeldPages::Delta delta, HoldSome(city_->pages, *revision_->pages, refs,
                                                          cells, view_, job, cost(), held_));
  // Those that were made just now are encoded, but not prototypes, nor all that was found.
  EncodeChunks(delta, view_.encoding(), city_->pages.pool(), cost());
  Send(delta);
  return absl::OkStatus();
}

void UpdateSource::Send(const HeldPages::Delta& delta) {
  for (const std::string& id : delta.removed) writer_.Remove(id);
  for (const auto& [chunk, added] : delta.put) writer_.Add(chunk, added);
  update_->chunks += delta.put.size();
}

UpdatePtr UpdateSource::Commit() {
  CITYGEN_ASSERT(owed_.empty() && revision_->revision >= document_);
  HeldPages::Delta delta;
  held_.SettleClaims(delta);
  if (update_->replaced || view_.whole) held_.DropSparePrototypes(delta);
  Send(delta);
  CityCounts counts = held_.counts();
  if (view_.whole) counts.chunks += held_.prototype_count();
  const RevisionPages& pages = *revision_->pages;
  const auto extent = pages.model().endless() ? std::nullopt : std::optional(pages.extent());
  writer_.Commit({city_->key, revision_->revision, pages.model(), extent, cost(), counts,
                  sight_.number, missing_.empty() && !sight_.glimpse},
                 *city_->recent, document_);
  const uint64_t before = std::exchange(document_, revision_->revision);
  UpdatePtr update = writer_.Take(before < document_ ? revision_->edited : std::nullopt);

  if (view_.whole) {
    city_->metrics.Add(Counter::kUpdateCache, 1, {"miss"});
    city_->whole.Reached(*revision_);
    const auto held = city_->whole.Remember(document_, view_.layers, held_.Save(), update_->chunks);
    held_.Restore(held);
    if (!first_ && !update_->in_steps && !update_->dropped &&
        revision_->updates.size() < kMostSharedUpdates) {
      revision_->updates[{before, view_}] = {update, held};
    }
  } else if (std::ranges::max(cost_.stage_runs) > 0) {
    RecordBuild(cost_, city_->metrics);
  }
  cost_ = {};
  first_ = false;
  update_.reset();
  return update;
}

absl::StatusOr<HeldPages::Snapshot> HeldAt(WatchedCity& city, const Version& version,
                                           const View& view, Job& job) {
  const std::shared_ptr<const RevisionPages> pages = city.pages.Open(version);
  const std::vector<PageRef> all = pages->AllPages(HasDebugLayers(view.layers));
  std::deque<PageRef> refs(all.begin(), all.end());
  HeldPages held(view.layers);
  BuildMetrics cost;
  while (!refs.empty()) {
    RETURN_IF_ERROR(
        HoldSome(city.pages, *pages, refs, OwedCells(city.pages), view, job, cost, held).status());
  }
  RecordBuild(cost, city.metrics);
  return city.whole.Remember(version.revision, view.layers, held.Save(), held.counts().chunks);
}

}  // namespace citygen::server
