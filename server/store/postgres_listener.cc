#include "server/store/postgres_listener.h"

#include <random>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/log.h"

namespace citygen::server {
namespace {

using namespace std::chrono_literals;

constexpr auto kListenerTick = 200ms;
constexpr auto kPollTick = 50ms;
constexpr auto kProbeInterval = 2s;
constexpr auto kCopyingLapses = 5 * kProbeInterval;
// While polling, until LISTEN is tried again.
constexpr auto kListenAgainAfter = 5min;

constexpr char kProbeChannel[] = "citygen_probes";
// Begins the probes of a server that polls.
constexpr char kPollingMark[] = "polling ";

// Two servers that make it at once would collide, but for the lock.
constexpr char kMakeAnnouncements[] =
    "DO $$ BEGIN PERFORM pg_advisory_xact_lock(hashtext('citygen'), -1);"
    " IF to_regclass('citygen_announcements') IS NULL THEN"
    " CREATE UNLOGGED TABLE citygen_announcements (number BIGSERIAL,"
    " sender XID8 NOT NULL DEFAULT pg_current_xact_id(),"
    " sent TIMESTAMPTZ NOT NULL DEFAULT now(), message TEXT NOT NULL);"
    " CREATE INDEX ON citygen_announcements (sender); END IF; END $$";

// Transactions commit out of order, so what is new is what the last snapshot could not see. There
// is always a row, which has the new snapshot.
constexpr char kNewAnnouncements[] =
    "SELECT pg_current_snapshot()::text, message FROM (SELECT) AS always"
    " LEFT JOIN citygen_announcements ON sender >= pg_snapshot_xmin($1::pg_snapshot)"
    " AND NOT pg_visible_in_snapshot(sender, $1::pg_snapshot) ORDER BY number";

}  // namespace

absl::Status PostgresAnnouncer::Announce(SqlConnection& transaction,
                                         const std::string& message) const {
  const char* sql = Clock::now() < copy_until_.load()
                        ? "INSERT INTO citygen_announcements (message) VALUES ($1)"
                          " RETURNING pg_notify('citygen', message)"
                        : "SELECT pg_notify('citygen', $1)";
  return transaction.Run(sql, {message}).status();
}

void PostgresAnnouncer::CopyToTable() { copy_until_ = Clock::now() + kCopyingLapses; }

PostgresListener::PostgresListener(std::string url, PostgresAnnouncer& announcer,
                                   Database::Listener listener)
    : url_(std::move(url)),
      name_(absl::StrCat(std::random_device()(), "-", std::random_device()())),
      announcer_(announcer),
      listener_(std::move(listener)),
      thread_([this] { Run(); }) {}

PostgresListener::~PostgresListener() {
  stopping_ = true;
  thread_.join();
}

void PostgresListener::Run() {
  while (!stopping_) {
    if (!listening_ && Clock::now() >= next_connection_) Connect().IgnoreError();
    const std::chrono::milliseconds tick = polling_ ? kPollTick : kListenerTick;
    if (!listening_ || !Hear(tick).ok()) {
      listening_.reset();
      std::this_thread::sleep_for(tick);
    }
    if (Clock::now() >= next_probe_ && (listening_ || polling_)) Probe();
    if (polling_) Poll().IgnoreError();
  }
}

absl::Status PostgresListener::Connect() {
  ASSIGN_OR_RETURN(auto connection, PostgresConnection::Open(url_, OpenMode::kServe));
  RETURN_IF_ERROR(connection->Listen({"citygen", kProbeChannel}));
  listening_ = std::move(connection);
  proven_ = awaited_ = false;
  next_probe_ = Clock::now();
  listener_("");
  return absl::OkStatus();
}

absl::Status PostgresListener::Hear(std::chrono::milliseconds patience) {
  ASSIGN_OR_RETURN(const auto heard, listening_->Notifications(patience));
  for (const auto& [channel, payload] : heard) {
    if (channel != kProbeChannel) {
      listener_(payload);
    } else if (payload.ends_with(name_)) {
      proven_ = true;
      awaited_ = false;
      if (polling_.exchange(false)) Log(Level::kInfo, "notifications arrive again");
    } else if (payload.starts_with(kPollingMark)) {
      announcer_.CopyToTable();
    }
  }
  return absl::OkStatus();
}

void PostgresListener::Probe() {
  if (listening_ && awaited_) {
    // One that used to hear has died, and another may do.
    listening_.reset();
    if (!proven_ && BeginPolling().ok()) next_connection_ = Clock::now() + kListenAgainAfter;
  }
  if (polling_) {
    announcer_.CopyToTable();
    // For the edits of servers that have not begun to copy.
    listener_("");
    Ask("DELETE FROM citygen_announcements WHERE ctid = ANY (ARRAY (SELECT ctid FROM"
        " citygen_announcements WHERE sent < now() - interval '10 s' FOR UPDATE SKIP LOCKED))",
        {})
        .IgnoreError();
  }
  const std::string probe = absl::StrCat(polling_ ? kPollingMark : "", name_);
  awaited_ = Ask("SELECT pg_notify($1, $2)", {std::string(kProbeChannel), probe}).ok();
  next_probe_ = Clock::now() + kProbeInterval;
}

absl::Status PostgresListener::BeginPolling() {
  if (polling_) return absl::OkStatus();
  auto now = Ask(kMakeAnnouncements, {});
  if (now.ok()) now = Ask("SELECT pg_current_snapshot()::text", {});
  Log(now.ok() ? Level::kWarning : Level::kError,
      now.ok() ? "notifications do not arrive, as behind a pooler in transaction mode: polling"
               : "notifications do not arrive, and polling cannot begin",
      {{"error", std::string(now.status().message())}});
  if (!now.ok()) {
    listener_("");
    return now.status();
  }
  polled_ = TakeText(now->at(0).at(0));
  polling_ = true;
  return absl::OkStatus();
}

absl::Status PostgresListener::Poll() {
  ASSIGN_OR_RETURN(auto rows, Ask(kNewAnnouncements, {polled_}));
  polled_ = TakeText(rows.at(0).at(0));
  for (SqlRow& row : rows) {
    if (const std::string message = TakeText(row[1]); !message.empty()) listener_(message);
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<SqlRow>> PostgresListener::Ask(const std::string& sql,
                                                          const SqlRow& parameters) {
  if (!asking_ || !asking_->Reusable()) {
    asking_.reset();
    ASSIGN_OR_RETURN(asking_, PostgresConnection::Open(url_, OpenMode::kServe));
  }
  return asking_->RunAlone(sql, parameters);
}

}  // namespace citygen::server
