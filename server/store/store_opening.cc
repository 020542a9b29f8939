// How a Store is found, and made ready to serve.

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/log.h"
#include "server/store/sealing.h"
#include "server/store/store.h"

namespace citygen::server {
namespace {

bool IsPostgres(const std::string& location) {
  return location.starts_with("postgresql://") || location.starts_with("postgres://");
}

absl::Status PrepareToServe(Tables& tables) {
  if (!tables.database().shared()) {
    // No upload can be under way yet.
    const AssetStore assets(tables);
    for (const std::string& sha256 : assets.Strays().value_or(std::set<std::string>())) {
      assets.RemoveStrayParts(sha256).IgnoreError();
    }
  }
  if (tables.upgraded()) return absl::OkStatus();
  absl::Status status = Seal(tables).status();
  // A replica could not tell when another had upgraded the tables that it reads.
  if (status.ok() || (tables.database().shared() && !tables.upgraded())) return status;
  Log(Level::kWarning, "the store has no checksums until it can be written",
      {{"error", std::string(status.message())}});
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Tables>> OpenTables(const std::string& location, OpenMode mode,
                                                   Metrics* metrics) {
  ASSIGN_OR_RETURN(auto database, IsPostgres(location) ? OpenPostgres(location, mode)
                                                       : OpenSqlite(location, mode));
  ASSIGN_OR_RETURN(auto tables, Tables::Open(std::move(database), mode, metrics));
  if (mode == OpenMode::kServe) RETURN_IF_ERROR(PrepareToServe(*tables));
  return tables;
}

}  // namespace

std::string DescribeStore(const std::string& location) {
  if (!IsPostgres(location)) return location;
  const size_t at = location.rfind('@');
  const std::string rest =
      location.substr(at == std::string::npos ? location.find("//") + 2 : at + 1);
  // A password may come before the host or in the query, and one in the query may hold an '@'.
  if (at != std::string::npos && location.find('?') < at) return "postgresql://";
  return "postgresql://" + rest.substr(0, rest.find('?'));
}

absl::StatusOr<std::unique_ptr<Store>> Store::Open(const std::string& location, OpenMode mode,
                                                   Metrics* metrics) {
  auto tables = OpenTables(location, mode, metrics);
  if (tables.ok()) return std::make_unique<Store>(*std::move(tables));
  return absl::Status(tables.status().code(),
                      absl::StrCat("cannot open the store ", DescribeStore(location), ": ",
                                   tables.status().message()));
}

}  // namespace citygen::server
