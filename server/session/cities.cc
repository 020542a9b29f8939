#include "server/session/cities.h"

#include <algorithm>
#include <random>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/names.h"

namespace citygen::server {
namespace {

using namespace std::chrono_literals;

// A city that was used more recently stays whatever the budget, or each call would load it anew.
constexpr auto kJustUsed = 1s;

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
    : context_(context), ticker_(40ms, [this] { Tick(); }), evictor_(250ms, [this] { Evict(); }) {
  context_.store.Subscribe([this](const Notice& notice) { Hear(notice); });
}

Cities::~Cities() { context_.store.Subscribe(nullptr); }

absl::StatusOr<SessionPtr> Cities::Open(const std::string& id, Freshness freshness) {
  RETURN_IF_ERROR(CheckCityId(id));
  const std::shared_ptr<Slot> slot = SlotOf(id);
  SessionPtr session = SessionIn(*slot);
  if (!session) {
    const std::lock_guard loading(slot->loading);
    session = SessionIn(*slot);
    if (!session) return Load(id, *slot);
  }
  if (!context_.store.shared()) return session;
  const absl::Status status = session->sequencer().Sync();
  // Another city may have the id by now.
  if (absl::IsNotFound(status)) return Open(id, freshness);
  if (status.ok() || freshness == Freshness::kBestKnown) return session;
  return status;
}

absl::StatusOr<SessionPtr> Cities::Load(const std::string& id, Slot& slot) {
  {
    const std::lock_guard lock(mutex_);
    slot.put_off.emplace();
  }
  const absl::Cleanup resume_others = [&] {
    std::unique_lock lock(mutex_);
    const auto waiting = std::exchange(slot.put_off, std::nullopt);
    lock.unlock();
    for (const auto& resume : *waiting) resume();
  };
  ASSIGN_OR_RETURN(const CityRecord record, context_.store.FindCity(id));
  ASSIGN_OR_RETURN(const SessionPtr session, Session::Load(context_, record));
  std::unique_lock lock(mutex_);
  if (!closed_.ok()) return closed_;
  const SessionPtr replaced = std::exchange(slot.session, session);
  lock.unlock();
  if (replaced) replaced->Close(replaced->sequencer().closed());
  // Notices that came while it was loading were missed.
  if (context_.store.shared()) session->sequencer().Refresh();
  return session;
}

absl::StatusOr<bool> Cities::PutOff(const std::string& id, std::function<void()> resume) {
  const std::lock_guard lock(mutex_);
  const auto slot = slots_.find(id);
  if (slot == slots_.end() || !slot->second->put_off) return false;
  auto& waiting = *slot->second->put_off;
  RETURN_IF_ERROR(CheckLimit(context_.settings.limits, &Limits::queued, waiting.size() + 1));
  waiting.push_back(std::move(resume));
  return true;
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
                                          const std::string& request_id, const CityModel& model) {
  const int64_t now = WallMicros();
  CityRecord record{ChooseId(id, author, request_id), NewKey(), 1, author, request_id, now, now};
  RETURN_IF_ERROR(CheckCityId(record.id));
  const Limits& limits = context_.settings.limits;
  const absl::Status status =
      context_.store.CreateCity(record, model.ToProto().SerializeAsString(), limits.cities);
  if (status.ok()) return record;
  if (absl::IsOutOfRange(status)) return LimitError(limits, &Limits::cities, "");
  if (!absl::IsAlreadyExists(status)) return status;
  ASSIGN_OR_RETURN(const auto first, FindCreated(record.id, author, request_id));
  if (!first) return status;
  return *first;
}

absl::Status Cities::Delete(const std::string& id) {
  RETURN_IF_ERROR(CheckCityId(id));
  const std::shared_ptr<Slot> slot = SlotOf(id);
  const std::lock_guard loading(slot->loading);
  ASSIGN_OR_RETURN(const CityRecord record, context_.store.FindCity(id));
  RETURN_IF_ERROR(context_.store.DeleteCity(record));
  if (const SessionPtr session = SessionIn(*slot)) {
    session->Close(absl::NotFoundError(absl::StrCat("city \"", id, "\" was deleted")));
  }
  return absl::OkStatus();
}

absl::Status Cities::SetPresence(const std::string& id, const v1::Presence& presence, bool leave) {
  ASSIGN_OR_RETURN(const SessionPtr session, Open(id, Freshness::kBestKnown));
  RETURN_IF_ERROR(session->hub().presence().Update(presence, leave, Clock::now()));
  // Clients repeat it before it expires, which makes up for one that is lost.
  context_.store.Broadcast(session->key(), (leave ? kLeft : kHere) + presence.SerializeAsString())
      .IgnoreError();
  return absl::OkStatus();
}

void Cities::Close(const absl::Status& reason) {
  {
    const std::lock_guard lock(mutex_);
    closed_.Update(reason);
  }
  for (const SessionPtr& session : Sessions()) session->Close(reason);
}

std::shared_ptr<Cities::Slot> Cities::SlotOf(const std::string& id) {
  const std::lock_guard lock(mutex_);
  std::shared_ptr<Slot>& slot = slots_[id];
  if (!slot) slot = std::make_shared<Slot>();
  slot->used = Clock::now();
  return slot;
}

SessionPtr Cities::SessionIn(const Slot& slot) const {
  std::unique_lock lock(mutex_);
  SessionPtr session = slot.session;
  lock.unlock();
  return session && session->sequencer().closed().ok() ? session : nullptr;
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

void Cities::Evict() {
  const Clock::time_point now = Clock::now();
  context_.assets.Tick(now);
  std::map<const Session*, size_t> sizes;
  size_t total = 0;
  for (const SessionPtr& session : Sessions()) {
    total += sizes[session.get()] = session->MemoryUsed();
  }

  std::vector<SessionPtr> evicted;  // Freed after the lock.
  const std::lock_guard lock(mutex_);
  std::vector<Slot*> idle;
  for (const auto& [id, slot] : slots_) {
    // Every call holds its slot or its session, and takes neither without the lock.
    if (slot.use_count() > 1 || slot->session.use_count() != 1) continue;
    if (slot->session->hub().Deserted()) {
      idle.push_back(slot.get());
    } else {
      slot->used = now;
    }
  }
  std::ranges::sort(idle, {}, &Slot::used);
  const std::chrono::duration<double> patience(context_.settings.idle_seconds);
  for (Slot* slot : idle) {
    const bool crowded = total > context_.settings.memory_budget && now - slot->used > kJustUsed;
    const bool closed = !slot->session->sequencer().closed().ok();
    if (!closed && !crowded && now - slot->used < patience) continue;
    if (!closed) context_.metrics.Add(Counter::kEvictions, 1, {crowded ? "memory" : "idle"});
    total -= sizes[slot->session.get()];
    sizes.erase(slot->session.get());
    evicted.push_back(std::move(slot->session));
  }
  std::erase_if(slots_, [](const auto& item) {
    return item.second.use_count() == 1 && !item.second->session;
  });
  context_.metrics.Set(Gauge::kLoadedCities, static_cast<double>(sizes.size()));
  context_.metrics.Set(Gauge::kCityBytes, static_cast<double>(total));
}

}  // namespace citygen::server
