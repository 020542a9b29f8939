#include "server/store/postgres_connection.h"

#include <endian.h>
#include <libpq-fe.h>
#include <poll.h>

#include <cstdlib>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/assert.h"
#include "core/base/status_macros.h"

namespace citygen::server {
namespace {

constexpr int kSilenceMilliseconds = 10000;

// Fixed in PostgreSQL's catalogue.
constexpr Oid kBytea = 17;
constexpr Oid kInt8 = 20;
constexpr Oid kText = 25;

// A server that freezes in a transaction must not keep a city's row locked, and a commit must wait
// for the disk whatever the database's default. Each is a SET LOCAL.
constexpr char kLocalSettings[] =
    "SELECT set_config('idle_in_transaction_session_timeout', '3s', true),"
    " set_config('lock_timeout', '5s', true), set_config('synchronous_commit',"
    " replace(current_setting('synchronous_commit'), 'off', 'on'), true)";

using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

const char* VariableOr(const char* name, const char* otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : otherwise;
}

bool Await(int socket, int events, int milliseconds) {
  pollfd entry = {socket, static_cast<int16_t>(events), 0};
  return poll(&entry, 1, milliseconds) != 0;
}

SqlValue Column(const PGresult* result, int row, int column) {
  if (PQgetisnull(result, row, column) != 0) return int64_t{0};
  std::string bytes(PQgetvalue(result, row, column), PQgetlength(result, row, column));
  const Oid type = PQftype(result, column);
  if (type == kBytea) return Blob{std::move(bytes)};
  if (type == kText) return bytes;
  uint64_t number = 0;
  for (const char byte : bytes) number = number << 8 | static_cast<uint8_t>(byte);
  return static_cast<int64_t>(number);
}

absl::Status ErrorOf(const PGresult* result) {
  const char* code = PQresultErrorField(result, PG_DIAG_SQLSTATE);
  const char* text = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
  const std::string state = code != nullptr ? code : "";
  const std::string message = text != nullptr ? text : "the connection was lost";
  if (state == "53100") return absl::ResourceExhaustedError("the store's disk is full");
  if (state == "42501") return absl::FailedPreconditionError("the store refused: " + message);
  // The rest of their class is any internal error, also of a pooler.
  if (state == "XX001" || state == "XX002") {
    return absl::DataLossError("the store cannot be read: " + message);
  }
  if (state.starts_with("42") || state.starts_with("22") || state.starts_with("23")) {
    return absl::InternalError("the store failed: " + message);
  }
  absl::Status status = absl::UnavailableError("the store is unavailable: " + message);
  if (state == "55P03") status.SetPayload(kLockTimeout, {});
  return status;
}

}  // namespace

absl::StatusOr<std::unique_ptr<PostgresConnection>> PostgresConnection::Open(const std::string& url,
                                                                             OpenMode mode) {
  // libpq's own complaint would quote the URL, password and all.
  PQconninfoOption* parsed = PQconninfoParse(url.c_str(), nullptr);
  if (parsed == nullptr) return absl::InvalidArgumentError("its URL is malformed");
  PQconninfoFree(parsed);

  // What the URL says overrides the keys before it. Of several hosts libpq would take the first
  // that answers, although a standby's reads are stale.
  const char* keys[] = {"connect_timeout", "target_session_attrs", "fallback_application_name",
                        "dbname", nullptr};
  const char* values[] = {
      VariableOr("PGCONNECT_TIMEOUT", "3"),
      VariableOr("PGTARGETSESSIONATTRS", mode == OpenMode::kInspect ? "any" : "primary"),
      "citygen-server", url.c_str(), nullptr};
  auto connection = std::make_unique<PostgresConnection>();
  connection->handle_ = PQconnectdbParams(keys, values, /*expand_dbname=*/1);
  if (PQstatus(connection->handle_) != CONNECTION_OK) {
    return connection->Break(PQerrorMessage(connection->handle_));
  }
  PQsetnonblocking(connection->handle_, 1);
  PQsetNoticeProcessor(
      connection->handle_, [](void*, const char*) {}, nullptr);
  return connection;
}

PostgresConnection::~PostgresConnection() { PQfinish(handle_); }

absl::StatusOr<std::vector<SqlRow>> PostgresConnection::Run(const std::string& sql,
                                                            const SqlRow& parameters) {
  return RunAfter(nullptr, sql, parameters);
}

absl::StatusOr<std::vector<SqlRow>> PostgresConnection::RunAlone(const std::string& sql,
                                                                 const SqlRow& parameters) {
  // A pooler has given it a session in which another client once listened, and which would
  // otherwise go on being sent every announcement.
  if (std::exchange(overheard_, false)) Run("UNLISTEN *", {}).IgnoreError();
  return RunAfter(kLocalSettings, sql, parameters);
}

absl::Status PostgresConnection::Begin(const char* begin) {
  return RunAfter(begin, kLocalSettings, {}).status();
}

absl::Status PostgresConnection::Listen(std::initializer_list<const char*> channels) {
  listening_ = true;
  for (const char* channel : channels) {
    RETURN_IF_ERROR(Run(absl::StrCat("LISTEN ", channel), {}).status());
  }
  return absl::OkStatus();
}

absl::Status PostgresConnection::Send(const char* sql, const SqlRow& parameters) {
  const size_t count = parameters.size();
  std::vector<uint64_t> numbers(count);
  std::vector<Oid> types(count, kInt8);
  std::vector<const char*> values(count);
  std::vector<int> lengths(count, sizeof(uint64_t));
  const std::vector<int> binary(count, 1);
  for (size_t i = 0; i < count; ++i) {
    if (const auto* number = std::get_if<int64_t>(&parameters[i])) {
      numbers[i] = htobe64(*number);
      values[i] = reinterpret_cast<const char*>(&numbers[i]);
      continue;
    }
    const auto* text = std::get_if<std::string>(&parameters[i]);
    const std::string& bytes = text != nullptr ? *text : std::get<Blob>(parameters[i]).bytes;
    types[i] = text != nullptr ? kText : kBytea;
    values[i] = bytes.data();
    lengths[i] = static_cast<int>(bytes.size());
  }
  if (PQsendQueryParams(handle_, sql, static_cast<int>(count), types.data(), values.data(),
                        lengths.data(), binary.data(), /*resultFormat=*/1) == 0) {
    return Break(PQerrorMessage(handle_));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<SqlRow>> PostgresConnection::RunAfter(const char* first,
                                                                 const std::string& sql,
                                                                 const SqlRow& parameters) {
  if (broken_ || PQenterPipelineMode(handle_) == 0) return Break("the connection was lost");
  if (first != nullptr) RETURN_IF_ERROR(Send(first, {}));
  RETURN_IF_ERROR(Send(sql.c_str(), parameters));
  if (PQpipelineSync(handle_) == 0) return Break(PQerrorMessage(handle_));

  absl::Status status;
  std::vector<SqlRow> rows;
  // Each statement's results end with a null.
  for (int ends = 0;;) {
    RETURN_IF_ERROR(AwaitResult());
    const Result result(PQgetResult(handle_), PQclear);
    ends = result ? 0 : ends + 1;
    if (ends > 1) return Break("the connection was lost");
    if (!result) continue;
    const ExecStatusType outcome = PQresultStatus(result.get());
    if (outcome == PGRES_PIPELINE_SYNC) break;
    if (outcome != PGRES_COMMAND_OK && outcome != PGRES_TUPLES_OK) {
      status.Update(ErrorOf(result.get()));
    }
    rows.assign(PQntuples(result.get()), {});
    for (int i = 0; i < rows.size(); ++i) {
      for (int j = 0; j < PQnfields(result.get()); ++j)
        rows[i].push_back(Column(result.get(), i, j));
    }
  }
  if (PQexitPipelineMode(handle_) == 0) return Break(PQerrorMessage(handle_));
  if (!listening_ && !TakeNotifications().empty()) overheard_ = true;
  if (!status.ok()) return status;
  return rows;
}

absl::Status PostgresConnection::AwaitResult() {
  while (true) {
    const int unsent = PQflush(handle_);
    if (unsent < 0) return Break(PQerrorMessage(handle_));
    if (unsent == 0 && PQisBusy(handle_) == 0) return absl::OkStatus();
    if (!Await(PQsocket(handle_), POLLIN | (unsent > 0 ? POLLOUT : 0), kSilenceMilliseconds)) {
      return Break("PostgreSQL does not answer");
    }
    if (PQconsumeInput(handle_) == 0) return Break(PQerrorMessage(handle_));
  }
}

std::vector<PostgresConnection::Notification> PostgresConnection::TakeNotifications() {
  std::vector<Notification> taken;
  while (PGnotify* notification = PQnotifies(handle_)) {
    taken.push_back({notification->relname, notification->extra});
    PQfreemem(notification);
  }
  return taken;
}

absl::StatusOr<std::vector<PostgresConnection::Notification>> PostgresConnection::Notifications(
    std::chrono::milliseconds patience) {
  CITYGEN_ASSERT(listening_);
  std::vector<Notification> taken = TakeNotifications();
  if (taken.empty() && Await(PQsocket(handle_), POLLIN, static_cast<int>(patience.count()))) {
    if (PQconsumeInput(handle_) == 0) return Break(PQerrorMessage(handle_));
    taken = TakeNotifications();
  }
  return taken;
}

bool PostgresConnection::Reusable() {
  // An idle connection has something to read only when the server is saying goodbye.
  return !broken_ && PQtransactionStatus(handle_) == PQTRANS_IDLE &&
         !Await(PQsocket(handle_), POLLIN, 0);
}

absl::Status PostgresConnection::Break(const std::string& reason) {
  broken_ = true;
  return absl::UnavailableError(
      absl::StrCat("the store is unavailable: ", reason.substr(0, reason.find('\n'))));
}

}  // namespace citygen::server
