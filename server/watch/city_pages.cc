#include "server/watch/city_pages.h"

#include <algorithm>
#include <utility>

#include "core/base/assert.h"
#include "core/base/status_macros.h"
#include "server/resources/estimates.h"

namespace citygen::server {
namespace {

constexpr size_t kPagesPerCell = 8;

}  // namespace

CityPages::CityPages(Context& context, const JobQueue& jobs, const Version& first)
    : context_(context),
      pool_(context.settings.threads, jobs.HelperObserver()),
      holding_(context.scheduler.memory()),
      pager_(pool_, context.chunk_cache, Pager::Turns::kNone),
      newest_(std::make_shared<ServedRevision>(first.revision, pager_.Open(first.model),
                                               std::nullopt)) {}

ServedRevisionPtr CityPages::Foresee(const Version* version, Clock::time_point edited) {
  ServedRevisionPtr coming;
  if (version != nullptr) {
    coming = std::make_shared<ServedRevision>(version->revision, Open(*version), edited);
  }
  std::unique_lock lock(mutex_);
  const ServedRevisionPtr failed = std::exchange(coming_, coming);
  lock.unlock();
  if (failed) failed->builders.Stop(absl::AbortedError("the revision was not stored"));
  return coming;
}

ServedRevisionPtr CityPages::Offer(const Version& version,
                                   std::optional<Clock::time_point> edited) {
  std::unique_lock lock(mutex_);
  ServedRevisionPtr revision = std::exchange(coming_, nullptr);
  lock.unlock();
  if (!revision)
    revision = std::make_shared<ServedRevision>(version.revision, Open(version), edited);
  CITYGEN_ASSERT(revision->revision == version.revision);
  lock.lock();
  const ServedRevisionPtr last = std::exchange(newest_, revision);
  lock.unlock();
  CITYGEN_ASSERT(last->revision < revision->revision);
  return revision;
}

ServedRevisionPtr CityPages::newest() const {
  const std::lock_guard lock(mutex_);
  return newest_;
}

std::shared_ptr<const RevisionPages> CityPages::Open(const Version& version) const {
  const ServedRevisionPtr last = newest();
  if (last->revision == version.revision) return last->pages;
  return pager_.Open(version.model, last->pages.get());
}

absl::StatusOr<std::vector<PageRef>> CityPages::PagesIn(const RevisionPages& pages,
                                                        const Viewport& viewport,
                                                        bool debug_layers) const {
  const Limits& limits = context_.settings.limits;
  auto refs = pages.PagesIn(viewport, limits.view_cells, debug_layers);
  if (!absl::IsResourceExhausted(refs.status())) return refs;
  return LimitError(limits, &Limits::view_cells, std::string(refs.status().message()));
}

absl::StatusOr<std::vector<Page>> CityPages::MakeSome(const RevisionPages& pages,
                                                      const std::deque<PageRef>& refs, int cells,
                                                      const View& view, Job& job,
                                                      BuildMetrics& cost) {
  const MemoryBudget& memory = context_.scheduler.memory();
  std::vector<PageRef> group;
  uint64_t bytes = 0;
  for (const size_t most = std::min(refs.size(), cells * kPagesPerCell); group.size() < most;) {
    const PageRef& ref = refs[group.size()];
    if (ref.id.owner_kind == v1::OWNER_KIND_CELL) {
      const uint64_t more = GeometryBytes(*pages.model().FindCell(CellId{ref.id.owner_id}));
      if (cells-- == 0 || (bytes > 0 && bytes + more > memory.small_job())) break;
      bytes += more;
    }
    group.push_back(ref);
  }
  // The first tile of a text map packs all of it.
  if (pages.model().text_map() && pages.MemoryUsed() == 0) bytes += GeometryBytes(pages.model());
  RETURN_IF_ERROR(job.Reserve(bytes));

  BuildOptions options = {.cancel = &job.stopped()};
  (view.compact ? options.compact_layers : options.plain_layers) = view.layers;
  if (view.whole) {
    // A quarter of the budget is left, since what the cache lets go stays in the process a while.
    const int64_t most = static_cast<int64_t>(kept() - 4 * memory.small_job()) + memory.room();
    pager_.own_cache().SetBudget(std::max<int64_t>(most, memory.negligible()));
  }
  std::vector<Page> made =
      pages.Make(group, cost, options, view.whole ? KeptBy::kOwnCache : KeptBy::kSharedCache);
  holding_.Set(pager_.own_cache().stats().bytes);
  RETURN_IF_ERROR(job.status());
  return made;
}

absl::StatusOr<std::optional<Plan>> CityPages::CellPlan(const RevisionPages& pages, CellId id,
                                                        Job& job) const {
  const auto cell = pages.model().FindCell(id);
  if (!cell) return std::nullopt;
  RETURN_IF_ERROR(job.Reserve(GeometryBytes(*cell)));
  std::optional<Plan> plan = pages.CellPlan(id, &job.stopped());
  RETURN_IF_ERROR(job.status());
  return plan;
}

void CityPages::KeepAtMost(uint64_t bytes) {
  pager_.own_cache().SetBudget(bytes);
  holding_.Set(pager_.own_cache().stats().bytes);
}

}  // namespace citygen::server
