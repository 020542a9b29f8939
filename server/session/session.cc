#include "server/session/session.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/history/journal.h"

namespace citygen::server {
namespace {

// So that watchers who come back after a restart get the revisions that they missed.
constexpr uint64_t kRevisionsPreloaded = 256;

// Rough: a node with its share of plotted roads and cells, and a session with nothing in it.
constexpr size_t kBytesPerNode = 4 << 10;
constexpr size_t kBytesPerSession = 64 << 10;
// Half of the most that an endless city remembers of its network.
constexpr size_t kBytesPerEndlessCity = 30 << 20;

absl::Status NotReached(uint64_t revision, uint64_t newest) {
  return absl::OutOfRangeError(
      absl::StrCat("there is no revision ", revision, "; the city has 1 to ", newest));
}

std::vector<ChunkHashes::Entry> HeldChunks(const v1::WatchCityRequest& request) {
  std::vector<ChunkHashes::Entry> entries;
  entries.reserve(request.held_chunks_size());
  for (const v1::HeldChunk& held : request.held_chunks()) {
    entries.push_back({held.id(), held.hash()});
  }
  return entries;
}

Sequencer::Observer ObserverFor(const std::shared_ptr<RecentRevisions>& recent,
                                const std::shared_ptr<WatchHub>& hub) {
  return {
      [hub](const Version* version, Clock::time_point edited) { hub->Foresee(version, edited); },
      [recent, hub](std::span<const v1::Revision> revisions, const Version& version,
                    std::optional<Clock::time_point> edited) {
        for (const v1::Revision& revision : revisions) recent->Add(revision);
        hub->Offer(version, edited);
      }};
}

}  // namespace

absl::StatusOr<SessionPtr> Session::Load(Context& context, const CityRecord& record) {
  ASSIGN_OR_RETURN(Version version, LoadSnapshot(context, record.key, record.revision));
  const uint64_t unsnapshotted = record.revision - version.revision;
  const uint64_t count =
      std::min(std::max(unsnapshotted, kRevisionsPreloaded), record.revision - 1);
  auto recent = std::make_shared<RecentRevisions>();
  RETURN_IF_ERROR(ReadRevisions(context.store, record.key, record.revision - count + 1,
                                record.revision, [&](const v1::Revision& next) {
                                  recent->Add(next);
                                  return next.revision() > version.revision
                                             ? Advance(version, next, context.assets)
                                             : absl::OkStatus();
                                }));
  context.metrics.Add(Counter::kLoads);
  return std::make_shared<Session>(context, Sequencer::Head{record, std::move(version)},
                                   unsnapshotted, std::move(recent));
}

Session::Session(Context& context, Sequencer::Head head, uint64_t unsnapshotted,
                 std::shared_ptr<RecentRevisions> recent)
    : context_(context),
      key_(head.record.key),
      recent_(std::move(recent)),
      hub_(WatchHub::Make(context, key_, head.version, recent_)),
      sequencer_(std::make_shared<Sequencer>(context, std::move(head), unsnapshotted,
                                             ObserverFor(recent_, hub_))),
      past_(context.settings.threads) {}

absl::StatusOr<Version> Session::At(uint64_t revision) const {
  Version newest = sequencer_->head().version;
  if (revision == 0 || revision == newest.revision) return newest;
  if (revision > newest.revision) return NotReached(revision, newest.revision);
  ASSIGN_OR_RETURN(Version version, LoadSnapshot(context_, key_, revision));
  RETURN_IF_ERROR(ReadRevisions(
      context_.store, key_, version.revision + 1, revision,
      [&](const v1::Revision& next) { return Advance(version, next, context_.assets); }));
  return version;
}

absl::StatusOr<Session::Built> Session::BuildAt(uint64_t revision,
                                                const std::atomic<bool>& give_up) {
  const uint64_t newest = sequencer_->head().version.revision;
  if (revision == 0 || revision == newest) {
    ASSIGN_OR_RETURN(const BuiltRevisionPtr frame, hub_->rebuilder().Await(newest, give_up));
    if (revision == 0 || revision == frame->revision)
      return Built{frame->revision, frame->chunks.build()};
  }
  ASSIGN_OR_RETURN(const Version version, At(revision));
  ASSIGN_OR_RETURN(auto build, past_.Build(version.model, /*debug_layers=*/false, give_up));
  return Built{revision, std::move(build)};
}

absl::Status Session::Watch(const v1::WatchCityRequest& request, const std::string& author,
                            const std::shared_ptr<Stream>& stream,
                            const std::atomic<bool>& give_up) {
  ASSIGN_OR_RETURN(const View view, View::Of(request));
  if (!request.resume_token().empty() && request.resume_revision() != 0) {
    return absl::InvalidArgumentError("give at most one of resume_token and resume_revision");
  }
  const CityModel model = sequencer_->head().version.model;
  if (view.whole && model.endless()) {
    return absl::FailedPreconditionError("the city is endless: give a viewport, or document_only");
  }
  uint64_t held =
      ResumeRevision(request.resume_token(), key_, view).value_or(request.resume_revision());
  // A replica that is cut off from the store must not take a watcher back to what it knows.
  if (held > sequencer_->head().version.revision) RETURN_IF_ERROR(sequencer_->Sync());
  const uint64_t newest = sequencer_->head().version.revision;
  if (request.resume_revision() > newest) return NotReached(request.resume_revision(), newest);
  if (held > newest) held = 0;

  if (!view.whole) {
    ViewportSource::Start start = {key_, view, std::nullopt, held, HeldChunks(request)};
    if (request.has_viewport()) {
      ASSIGN_OR_RETURN(start.viewport, Viewport::From(request.viewport()));
      // To list a view of an endless city is to plot all its roads.
      if (model.endless() && start.held.empty() &&
          model.CheckWindow(start.viewport->bounds()).ok()) {
        ASSIGN_OR_RETURN(start.glimpse, GlimpseOf(request.viewport()));
      }
    }
    return hub_->AddPaged(stream, author, start);
  }
  ASSIGN_OR_RETURN(const std::shared_ptr<Watcher> watcher, hub_->AddWhole(stream, view));
  Position position;
  if (!request.held_chunks().empty()) {
    position = {ChunkHashes::Empty()->With(HeldChunks(request), {}), held};
  } else if (held != 0) {
    // Where the past cannot be read, as when the store is away, starting afresh is still right.
    if (auto listing = ListingAt(held, view, give_up); listing.ok()) position = {*listing, held};
  }
  hub_->StartWhole(*watcher, std::move(position), newest);
  return absl::OkStatus();
}

absl::StatusOr<ChunkHashesPtr> Session::ListingAt(uint64_t revision, const View& view,
                                                  const std::atomic<bool>& give_up) {
  const bool debug_layers = HasDebugLayers(view.layers);
  if (revision == sequencer_->head().version.revision) {
    RETURN_IF_ERROR(hub_->rebuilder().Await(revision, give_up).status());
  }
  if (ChunkHashesPtr known = hub_->Recall(revision, debug_layers)) return known;
  ASSIGN_OR_RETURN(const Version version, At(revision));
  ASSIGN_OR_RETURN(const auto build, past_.Build(version.model, debug_layers, give_up));
  ChunkHashesPtr listing = ChunkIndex(build, nullptr).listing();
  hub_->Remember(revision, debug_layers, listing);
  return listing;
}

Session::Backlog Session::Tick(Clock::time_point now) {
  for (const absl::Status& failure : {sequencer_->closed(), hub_->rebuilder().stopped()}) {
    if (!failure.ok()) Close(failure);
  }
  past_.Tick(now);
  return {sequencer_->Tick(now), hub_->Tick(now, sequencer_->head().version.revision)};
}

size_t Session::MemoryUsed() const {
  const BuiltRevisionPtr frame = hub_->rebuilder().newest();
  const CityModel model = sequencer_->head().version.model;
  return (model.endless() ? kBytesPerEndlessCity : kBytesPerSession) +
         model.node_count() * kBytesPerNode + model.AssetMemoryUsed() + recent_->MemoryUsed() +
         (frame ? frame->chunks.build()->MemoryUsed() : 0);
}

void Session::Close(const absl::Status& reason) {
  sequencer_->Close(reason);
  hub_->Close(reason);
}

}  // namespace citygen::server
