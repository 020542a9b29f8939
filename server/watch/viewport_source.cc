#include "server/watch/viewport_source.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/base/status_macros.h"

namespace citygen::server {
namespace {

// A step takes on no more work after either.
constexpr double kStepSeconds = 0.025;
constexpr size_t kStepBytes = 1 << 20;

// Pages are made together, a cell for each thread and the roads and tiles that lie between.
constexpr size_t kPagesPerCell = 8;
// Those that an edit changed keep the threads busier in larger groups.
constexpr int kOwedCellsPerThread = 4;

std::vector<PageRef> TakeGroup(std::deque<PageRef>& refs, int cells) {
  std::vector<PageRef> group;
  for (const size_t most = cells * kPagesPerCell; !refs.empty() && group.size() < most;) {
    if (refs.front().id.owner_kind == v1::OWNER_KIND_CELL && cells-- == 0) break;
    group.push_back(refs.front());
    refs.pop_front();
  }
  return group;
}

}  // namespace

ViewportSource::ViewportSource(Metrics& metrics, std::shared_ptr<const CityPages> pages,
                               std::shared_ptr<const RecentRevisions> recent, const Start& start)
    : metrics_(metrics),
      pages_(std::move(pages)),
      recent_(std::move(recent)),
      city_(start.city),
      view_(start.view),
      held_(view_.layers, start.held),
      document_(start.revision),
      writer_(view_),
      asked_{start.viewport} {
  if (start.glimpse) sight_ = {start.glimpse, 0, /*glimpse=*/true};
  if (start.held.empty()) writer_.ResetChunks();
}

void ViewportSource::Look(const Viewport& viewport, uint64_t number) {
  const std::lock_guard lock(mutex_);
  if (number > asked_.number) asked_ = {viewport, number};
}

void ViewportSource::Prefetch() {
  const std::shared_ptr<const RevisionPages> coming = pages_->coming();
  // One that is behind may not be reading.
  if (!coming || !sight_.viewport || Due()) return;
  const auto refs = pages_->PagesIn(*coming, *sight_.viewport, HasDebugLayers(view_.layers));
  if (!refs.ok()) return;
  std::deque<PageRef> changed;
  std::ranges::copy_if(*refs, std::back_inserter(changed),
                       [this](const PageRef& ref) { return !held_.HasExactly(ref); });
  prefetched_ = coming;
  prefetch_work_ = {};
  if (changed.empty()) return;
  coming->Make(TakeGroup(changed, pages_->pool().threads() * kOwedCellsPerThread), prefetch_work_);
}

bool ViewportSource::Due() const { return begun_ || !missing_.empty() || Outdated(); }

absl::StatusOr<UpdatePtr> ViewportSource::Next() {
  const Clock::time_point start = Clock::now();
  const auto has_room = [&] {
    return SecondsSince(start) < kStepSeconds && writer_.bytes() < kStepBytes;
  };
  const int threads = pages_->pool().threads();
  if (!begun_) RETURN_IF_ERROR(Begin());
  while (!owed_.empty()) {
    SendSome(owed_, threads * kOwedCellsPerThread);
    if (!owed_.empty() && !has_room()) return writer_.Take(std::nullopt);
  }
  // An edit does not wait for missing pages, unless they have just waited for one.
  const bool hurried = replaced_ && filled_;
  filled_ = !hurried && !missing_.empty();
  for (bool more = filled_; more; more = !missing_.empty() && has_room() && !Outdated()) {
    // The threads finish the very first cell sooner together.
    SendSome(missing_, first_ ? 1 : threads);
  }
  return Commit();
}

ViewportSource::Sight ViewportSource::asked() const {
  const std::lock_guard lock(mutex_);
  return asked_;
}

bool ViewportSource::Outdated() const {
  return sight_.glimpse || pages_->newest().revision > edition_.revision ||
         asked().number > sight_.number;
}

absl::Status ViewportSource::Begin() {
  begun_ = true;
  replaced_ = false;
  if (!Outdated()) return absl::OkStatus();
  CityPages::Edition newest = pages_->newest();
  if (first_) edition_ = newest;
  if (Sight sight = asked(); first_ || sight_.glimpse || sight.number > sight_.number) {
    if (!first_ || !sight_.glimpse) sight_ = std::move(sight);
    RETURN_IF_ERROR(ListPages());
  }
  // Whatever the new revision adds to the view takes the place of something, and cannot wait.
  const bool revised = newest.revision > edition_.revision;
  std::set<PageId> may_wait;
  if (revised) {
    for (const PageRef& ref : in_view_) {
      if (!held_.Has(ref.id)) may_wait.insert(ref.id);
    }
    edition_ = std::move(newest);
    if (std::exchange(prefetched_, nullptr) == edition_.atlas) work_.build = prefetch_work_;
    RETURN_IF_ERROR(ListPages());
  }

  HeldPages::Delta delta;
  held_.KeepOnly(in_view_, delta);
  Send(delta);
  missing_.clear();
  for (const PageRef& ref : in_view_) {
    if (held_.HasExactly(ref)) continue;
    const bool owed = revised ? !may_wait.contains(ref.id) : first_ && held_.Has(ref.id);
    (owed ? owed_ : missing_).push_back(ref);
  }
  replaced_ = revised && !owed_.empty();
  return absl::OkStatus();
}

absl::Status ViewportSource::ListPages() {
  if (!sight_.viewport) return absl::OkStatus();
  ASSIGN_OR_RETURN(
      in_view_, pages_->PagesIn(*edition_.atlas, *sight_.viewport, HasDebugLayers(view_.layers)));
  return absl::OkStatus();
}

void ViewportSource::SendSome(std::deque<PageRef>& refs, int cells) {
  const std::vector<PageRef> group = TakeGroup(refs, cells);
  const std::vector<Page> pages = edition_.atlas->Make(group, work_.build);
  HeldPages::Delta delta;
  for (size_t i = 0; i < group.size(); ++i) held_.Put(group[i], pages[i], delta);
  std::vector<Encoding> encodings;
  encodings.reserve(delta.put.size());
  for (const auto& put : delta.put) encodings.push_back({put.chunk.get(), view_.encoding()});
  work_.Encode(encodings, pages_->pool());
  Send(delta);
}

void ViewportSource::Send(const HeldPages::Delta& delta) {
  for (const std::string& id : delta.removed) writer_.Remove(id);
  for (const auto& [chunk, added] : delta.put) writer_.Add(chunk, added);
}

UpdatePtr ViewportSource::Commit() {
  HeldPages::Delta delta;
  held_.SettleClaims(delta);
  if (replaced_) held_.DropSparePrototypes(delta);
  Send(delta);
  const Work work = std::exchange(work_, {});
  writer_.Commit({city_, edition_.revision, edition_.atlas->model(), work, held_.counts(),
                  sight_.number, missing_.empty() && !sight_.glimpse},
                 *recent_, document_);
  if (std::ranges::max(work.build.stage_runs) > 0) {
    work.Record(metrics_);
    metrics_.Add(Counter::kBuilds, 1, {"finished"});
  }
  first_ = begun_ = false;
  const bool revised = std::exchange(document_, edition_.revision) < edition_.revision;
  return writer_.Take(revised ? edition_.edited : std::nullopt);
}

}  // namespace citygen::server
