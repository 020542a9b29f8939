#include "server/session/session.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/history/journal.h"
#include "server/resources/estimates.h"

namespace citygen::server {
namespace {

// So that watchers who come back after a restart get the revisions that they missed.
constexpr uint64_t kRevisionsPreloaded = 256;

constexpr std::chrono::seconds kPastKept(5);

absl::Status NotReached(uint64_t revision, uint64_t newest) {
  return absl::OutOfRangeError(
      absl::StrCat("there is no revision ", revision, "; the city has 1 to ", newest));
}

// The city does not need these, so if any cannot be read, watchers do without.
std::shared_ptr<RecentRevisions> Preload(Store& store, const CityRecord& record, uint64_t count) {
  const uint64_t before =
      std::max(record.first_revision, record.revision - std::min(record.revision, count));
  auto recent = std::make_shared<RecentRevisions>();
  const absl::Status status =
      ReadRevisions(store, record.key, before + 1, record.revision, [&](const v1::Revision& next) {
        recent->Add(next);
        return absl::OkStatus();
      });
  return status.ok() ? recent : std::make_shared<RecentRevisions>();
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

absl::StatusOr<SessionPtr> Session::Load(Context& context, const CityRecord& record, Job& job) {
  ASSIGN_OR_RETURN(const StoredRevision stored,
                   ReadStored(context.store, record.key, record.revision, job));
  ASSIGN_OR_RETURN(Version version, LoadVersion(stored, context.assets, job));
  const uint64_t unsnapshotted = record.revision - stored.snapshot;
  auto recent = Preload(context.store, record, std::max(unsnapshotted, kRevisionsPreloaded));
  context.metrics.Add(Counter::kLoads);
  return std::make_shared<Session>(context, Sequencer::Head{record, std::move(version)},
                                   unsnapshotted, std::move(recent));
}

Session::Session(Context& context, Sequencer::Head head, uint64_t unsnapshotted,
                 std::shared_ptr<RecentRevisions> recent)
    : context_(context),
      key_(head.record.key),
      recent_(std::move(recent)),
      hub_(std::make_shared<WatchHub>(context, key_, context.scheduler.QueueOf(head.record.id),
                                      head.version, recent_)),
      sequencer_(std::make_shared<Sequencer>(context, std::move(head), unsnapshotted,
                                             ObserverFor(recent_, hub_))),
      past_(context, key_),
      holding_(context.scheduler.memory()) {
  Weigh();
}

absl::StatusOr<Version> Session::At(uint64_t revision, Job& job) {
  Version newest = sequencer_->head().version;
  if (revision == 0 || revision == newest.revision) return newest;
  if (revision > newest.revision) return NotReached(revision, newest.revision);
  return past_.At(revision, job);
}

absl::StatusOr<Session::Document> Session::DocumentAt(uint64_t revision, Job& job) {
  const Version newest = sequencer_->head().version;
  if (revision > newest.revision) return NotReached(revision, newest.revision);
  RETURN_IF_ERROR(job.Reserve(DocumentBytes(newest.model)));
  if (revision == 0 || revision == newest.revision) {
    return Document{newest.revision, newest.model.ToProto()};
  }
  ASSIGN_OR_RETURN(v1::City city, past_.DocumentAt(revision, job));
  return Document{revision, std::move(city)};
}

absl::Status Session::Watch(const v1::WatchCityRequest& request, const std::string& author,
                            const std::shared_ptr<Stream>& stream) {
  ASSIGN_OR_RETURN(const View view, View::Of(request));
  if (!request.resume_token().empty() && request.resume_revision() != 0) {
    return absl::InvalidArgumentError("give at most one of resume_token and resume_revision");
  }
  const auto [newest, model] = sequencer_->head().version;
  if (view.whole && model.endless()) {
    return absl::FailedPreconditionError("the city is endless: give a viewport, or document_only");
  }
  if (request.resume_revision() > newest) return NotReached(request.resume_revision(), newest);
  uint64_t held = HeldRevision(request, key_);
  if (held > newest) held = 0;

  UpdateSource::Start start = {.view = view, .revision = held, .least = newest};
  for (const v1::HeldChunk& chunk : request.held_chunks()) start.claims[chunk.id()] = chunk.hash();
  if (request.has_viewport()) {
    ASSIGN_OR_RETURN(start.viewport, Viewport::From(request.viewport()));
    // To list a view of an endless city is to plot all its roads.
    if (model.endless() && start.claims.empty() &&
        model.CheckWindow(start.viewport->bounds()).ok()) {
      ASSIGN_OR_RETURN(start.glimpse, GlimpseOf(request.viewport()));
    }
  }
  return hub_->Add(stream, author, std::move(start),
                   [self = shared_from_this(), held](Job& job) { return self->At(held, job); });
}

Session::Backlog Session::Tick(Clock::time_point now) {
  if (const absl::Status failure = sequencer_->closed(); !failure.ok()) Close(failure);
  return {sequencer_->Tick(now), hub_->Tick(now, sequencer_->head().version.revision)};
}

void Session::Tidy(Clock::time_point now, bool memory_is_short) {
  past_.ForgetUnused(memory_is_short ? now : now - kPastKept);
  // Others may keep the city loaded.
  const std::chrono::duration<double> patience(context_.settings.idle_seconds);
  if (now - hub_->last_watched_whole() > patience) hub_->pages().KeepAtMost(0);
  Weigh();
}

void Session::Close(const absl::Status& reason) {
  sequencer_->Close(reason);
  hub_->Close(reason);
  users_.Stop(reason);
}

void Session::Weigh() {
  holding_.Set(ModelBytes(sequencer_->head().version.model) + recent_->MemoryUsed() +
               hub_->MemoryUsed());
}

}  // namespace citygen::server
