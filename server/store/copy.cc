#include "server/store/copy.h"

#include <random>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "server/store/sealing.h"

namespace citygen::server {
namespace {

struct CopiedTable {
  const char* name;
  std::vector<std::string> columns;
  size_t key_columns;  // How many of the first columns are unique together.
  int rows_at_once;
};

// An asset that was unused, or removed, is not known to be in the copy.
std::vector<CopiedTable> CopiedTables(bool upgraded) {
  std::vector<CopiedTable> tables = {
      {"citygen_cities",
       {"id", "city", "revision", "creator", "request_id", "create_micros", "update_micros"},
       1,
       1000},
      {"citygen_snapshots", {"city", "revision", "record"}, 2, 8},
      {"citygen_journal", {"city", "revision", "author", "request_id", "record"}, 2, 500},
      {"citygen_assets", {"sha256", "size"}, 1, 1000},
      {"citygen_asset_parts", {"sha256", "part", "data"}, 2, 16},
  };
  if (!upgraded) return tables;
  const auto add = [](CopiedTable& table, std::initializer_list<std::string> columns) {
    table.columns.insert(table.columns.end(), columns);
  };
  add(tables[0], {"first_revision", "sealed_revision", "checksum"});
  add(tables[1], {"create_micros", "checksum"});
  add(tables[2], {"checksum"});
  tables.push_back({"citygen_asset_uses", {"city", "sha256", "revision", "uploaded"}, 2, 1000});
  tables.push_back({"citygen_discards", {"city"}, 1, 1000});
  return tables;
}

// A checksum changes just as its city's key does: see records.h.
void Rekey(const CopiedTable& table, int64_t key_mask, SqlRow& row) {
  for (size_t i = 0; i < row.size(); ++i) {
    auto* number = std::get_if<int64_t>(&row[i]);
    if (number == nullptr) continue;
    if (table.columns[i] == "city" || (table.columns[i] == "checksum" && *number != 0)) {
      *number ^= key_mask;
    }
  }
}

absl::Status CopyTable(const CopiedTable& table, int64_t key_mask, SqlConnection& from,
                       SqlConnection& to) {
  std::vector<std::string> marks;
  for (size_t i = 1; i <= table.columns.size(); ++i) marks.push_back(absl::StrCat("$", i));
  const auto keys = static_cast<ptrdiff_t>(table.key_columns);
  const std::string columns = absl::StrJoin(table.columns, ", ");
  const std::string key = absl::StrJoin(table.columns.begin(), table.columns.begin() + keys, ", ");
  const std::string after = absl::StrCat(
      " WHERE (", key, ") > (", absl::StrJoin(marks.begin(), marks.begin() + keys, ", "), ")");
  const std::string insert = absl::StrCat("INSERT INTO ", table.name, " (", columns, ") VALUES (",
                                          absl::StrJoin(marks, ", "), ")");
  for (SqlRow last;;) {
    ASSIGN_OR_RETURN(
        const auto rows,
        from.Run(absl::StrCat("SELECT ", columns, " FROM ", table.name, last.empty() ? "" : after,
                              " ORDER BY ", key, " LIMIT ", table.rows_at_once),
                 last));
    if (rows.empty()) return absl::OkStatus();
    for (SqlRow row : rows) {
      Rekey(table, key_mask, row);
      RETURN_IF_ERROR(to.Run(insert, row).status());
    }
    last.assign(rows.back().begin(), rows.back().begin() + keys);
  }
}

absl::Status CheckEmpty(SqlConnection& connection) {
  for (const CopiedTable& table : CopiedTables(/*upgraded=*/false)) {
    ASSIGN_OR_RETURN(const auto rows,
                     connection.Run(absl::StrCat("SELECT 1 FROM ", table.name, " LIMIT 1"), {}));
    if (!rows.empty()) return absl::FailedPreconditionError("the target is not empty");
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CopyStore(Tables& from, Tables& to) {
  // Before it is upgraded: a store that was named by mistake is left as it was.
  RETURN_IF_ERROR(CheckEmpty(to));
  std::random_device random;
  const int64_t key_mask = std::uniform_int_distribution<int64_t>(1, INT64_MAX)(random);
  RETURN_IF_ERROR(from.database().Read([&](SqlConnection& source) {
    return to.Write([&](SqlConnection& target) -> absl::Status {
      RETURN_IF_ERROR(to.database().Hold(target, kCatalogueKey, Holding::kAlone));
      RETURN_IF_ERROR(CheckEmpty(target));
      for (const CopiedTable& table : CopiedTables(from.upgraded())) {
        RETURN_IF_ERROR(CopyTable(table, key_mask, source, target));
      }
      return target.Run("DELETE FROM citygen_removed_assets", {}).status();
    });
  }));
  RETURN_IF_ERROR(Seal(to).status());
  return to.database().Consolidate();
}

}  // namespace citygen::server
