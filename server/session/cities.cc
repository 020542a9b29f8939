#include "server/session/cities.h"

#include <random>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/names.h"

namespace citygen::server {
namespace {

using namespace std::chrono_literals;

// The first byte of a broadcast; a Presence follows.
constexpr char kHere = 'h';
constexpr char kLeft = 'l';

CityKey NewKey() {
  std::random_device random;
  return CityKey{std::uniform_int_distribution<int64_t>(1, INT64_MAX)(random)};
}

// A retry must arrive at the id that the first attempt chose.
std::string ChooseId(const std::string& id, const std::string& author,
                     const std::string& request_id) {
  if (!id.empty()) return id;
  const std::string source = request_id.empty() ? absl::StrCat(static_cast<int64_t>(NewKey()))
                                                : absl::StrCat(author, "\n", request_id);
  return "city-" + Sha256Of(source).substr(0, 12);
}

}  // namespace

Cities::Cities(Context& context)
    : context_(context), ticker_(40ms, [this] { Tick(); }), evictor_(50ms, [this] { Evict(); }) {
  context_.store.Subscribe([this](const Notice& notice) { Hear(notice); });
}

Cities::~Cities() { context_.store.Subscribe(nullptr); }

absl::StatusOr<SessionPtr> Cities::Open(const std::string& id, Freshness freshness, Visit& visit,
                                        Job& job) {
  RETURN_IF_ERROR(CheckCityId(id));
  if (!visit.session) {
    ASSIGN_OR_RETURN(const SessionPtr session, Loaded(id, visit, job));
    if (context_.store.shared()) {
      visit.mark = session->sequencer().MarkStore();
      // It has closed, and another city may have the id by now.
      if (absl::IsNotFound(visit.mark->status())) return Open(id, freshness, visit, job);
    }
    visit.session = session;
    session->users().Add(job);
  }
  if (!visit.mark || freshness == Freshness::kAny) return visit.session;
  const absl::Status status =
      visit.mark->ok() ? visit.session->sequencer().Reach(**visit.mark, job) : visit.mark->status();
  if (status.ok() || (freshness == Freshness::kBestKnown && !job.waiting())) return visit.session;
  return status;
}

absl::StatusOr<SessionPtr> Cities::OpenToRead(const std::string& id, uint64_t revision,
                                              Visit& visit, Job& job) {
  absl::StatusOr<SessionPtr> newest = Open(id, Freshness::kNewest, visit, job);
  if (revision == 0 || !absl::IsDataLoss(newest.status())) return newest;
  ASSIGN_OR_RETURN(CityRecord record, context_.store.FindCity(id));
  if (revision >= record.revision) return newest;
  visit.stored = record;
  record.revision = revision;
  ASSIGN_OR_RETURN(visit.session, Session::Load(context_, record, job));
  return visit.session;
}

absl::StatusOr<SessionPtr> Cities::Loaded(const std::string& id, Visit& visit, Job& job) {
  const std::lock_guard lock(mutex_);
  if (visit.damage && !visit.damage->ok()) return *visit.damage;
  std::shared_ptr<Slot>& slot = slots_[id];
  if (!slot) slot = std::make_shared<Slot>();
  slot->used = Clock::now();
  visit.slot = slot;
  if (slot->session && slot->session->sequencer().closed().ok()) return slot->session;
  if (!slot->load) {
    slot->damage = std::make_shared<absl::Status>();
    slot->callers = std::make_shared<JobGroup>();
    slot->callers->Add(job);
    slot->load = context_.scheduler.QueueOf(id)->Post(
        Lane::kEdits, [this, id, slot](Job& load) { return Load(id, *slot, load); },
        [this, slot](const absl::Status& status) { EndLoad(*slot, status); });
  } else {
    slot->callers->Add(job);
  }
  visit.damage = slot->damage;
  return job.Suspend();
}

absl::Status Cities::Load(const std::string& id, Slot& slot, Job& job) {
  std::unique_lock lock(mutex_);
  if (!slot.callers->wanted()) return absl::AbortedError("nobody wants the city any more");
  lock.unlock();
  ASSIGN_OR_RETURN(const CityRecord record, context_.store.FindCity(id));
  RETURN_IF_ERROR(CheckRoom());
  // Its size is known only once its snapshot has been read, and a crowd must not all read at once.
  RETURN_IF_ERROR(job.Reserve(context_.scheduler.memory().small_job()));
  absl::StatusOr<SessionPtr> loaded = Session::Load(context_, record, job);
  if (absl::IsOutOfRange(loaded.status())) return absl::AbortedError("it was pruned meanwhile");
  ASSIGN_OR_RETURN(const SessionPtr session, std::move(loaded));
  lock.lock();
  // Whoever deletes the city or closes the server stops this job before looking for a session.
  RETURN_IF_ERROR(job.status());
  const SessionPtr replaced = std::exchange(slot.session, session);
  slot.used = Clock::now();
  lock.unlock();
  if (replaced) replaced->Close(replaced->sequencer().closed());
  // Notices that came while it was loading were missed.
  if (context_.store.shared()) session->sequencer().Refresh();
  return absl::OkStatus();
}

void Cities::EndLoad(Slot& slot, const absl::Status& status) {
  std::unique_lock lock(mutex_);
  slot.load = nullptr;
  const bool damaged = absl::IsDataLoss(status);
  if (damaged) *slot.damage = status;
  const std::shared_ptr<JobGroup> callers = std::move(slot.callers);
  lock.unlock();
  // After a load that was given up, those who still wait start another. After damage, some may
  // want only the past.
  status.ok() || absl::IsAborted(status) || damaged ? callers->Resume() : callers->Stop(status);
}

absl::StatusOr<std::optional<CityRecord>> Cities::FindCreated(const std::string& id,
                                                              const std::string& author,
                                                              const std::string& request_id) {
  const std::string chosen = ChooseId(id, author, request_id);
  RETURN_IF_ERROR(CheckCityId(chosen));
  absl::StatusOr<CityRecord> record = context_.store.FindCity(chosen);
  if (absl::IsNotFound(record.status())) return std::nullopt;
  if (!record.ok()) return record.status();
  if (request_id.empty() || record->request_id != request_id || record->creator != author) {
    return absl::AlreadyExistsError(absl::StrCat("there is already a city \"", chosen, "\""));
  }
  record->revision = 1;
  record->update_micros = record->create_micros;
  return *std::move(record);
}

absl::StatusOr<CityRecord> Cities::Create(const std::string& id, const std::string& author,
                                          const std::string& request_id, const v1::City& document) {
  const int64_t now = WallMicros();
  CityRecord record{ChooseId(id, author, request_id), NewKey(), 1, author, request_id, now, now};
  RETURN_IF_ERROR(CheckCityId(record.id));
  const Limits& limits = context_.settings.limits;
  const absl::Status status =
      context_.store.CreateCity(record, document.SerializeAsString(), limits.cities);
  if (status.ok()) return record;
  if (absl::IsOutOfRange(status)) return LimitError(limits, &Limits::cities, "");
  if (!absl::IsAlreadyExists(status)) return status;
  ASSIGN_OR_RETURN(const auto first, FindCreated(record.id, author, request_id));
  if (!first) return status;
  return *first;
}

absl::Status Cities::Delete(const std::string& id) {
  RETURN_IF_ERROR(CheckCityId(id));
  ASSIGN_OR_RETURN(const CityKey key, context_.store.DeleteCity(id));
  std::unique_lock lock(mutex_);
  const auto found = slots_.find(id);
  if (found == slots_.end()) return absl::OkStatus();
  if (found->second->load) found->second->load->Stop(absl::AbortedError("the city was deleted"));
  const SessionPtr session = found->second->session;
  lock.unlock();
  if (session && session->key() == key) {
    session->Close(absl::NotFoundError(absl::StrCat("city \"", id, "\" was deleted")));
  }
  return absl::OkStatus();
}

absl::Status Cities::SetPresence(Session& session, const v1::Presence& presence, bool leave) {
  RETURN_IF_ERROR(session.hub().presence().Update(presence, leave, Clock::now()));
  // Clients repeat it before it expires, which makes up for one that is lost.
  context_.store.Broadcast(session.key(), (leave ? kLeft : kHere) + presence.SerializeAsString())
      .IgnoreError();
  return absl::OkStatus();
}

void Cities::Close(const absl::Status& reason) {
  context_.scheduler.Stop(reason);
  for (const SessionPtr& session : Sessions()) session->Close(reason);
}

std::vector<SessionPtr> Cities::Sessions() const {
  std::vector<SessionPtr> sessions;
  const std::lock_guard lock(mutex_);
  for (const auto& [id, slot] : slots_) {
    if (slot->session) sessions.push_back(slot->session);
  }
  return sessions;
}

void Cities::Hear(const Notice& notice) {
  for (const SessionPtr& session : Sessions()) {
    if (notice.kind != Notice::Kind::kMissed && session->key() != notice.city) continue;
    v1::Presence presence;
    if (notice.kind != Notice::Kind::kMessage) {
      session->sequencer().Refresh();
    } else if (notice.message[0] == ViewportRelay::kAsked ||
               notice.message[0] == ViewportRelay::kTaken) {
      viewports_.Hear(session->hub(), notice);
    } else if (presence.ParseFromString(notice.message.substr(1))) {
      const bool leave = notice.message[0] == kLeft;
      session->hub().presence().Update(presence, leave, Clock::now()).IgnoreError();
    }
  }
}

void Cities::Tick() {
  context_.scheduler.Tick();
  viewports_.Tick(Clock::now());
  Session::Backlog total;
  for (const SessionPtr& session : Sessions()) {
    const Session::Backlog backlog = session->Tick(Clock::now());
    total.edits += backlog.edits;
    total.slow_watchers += backlog.slow_watchers;
  }
  context_.metrics.Set(Gauge::kQueued, static_cast<double>(total.edits), {"edits"});
  context_.metrics.Set(Gauge::kSlowWatchers, static_cast<double>(total.slow_watchers));
}

}  // namespace citygen::server
