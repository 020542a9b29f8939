// The store's tables, in SQL that SQLite and PostgreSQL both take.

#pragma once

#include "server/store/database.h"

namespace citygen::server {

// Makes the tables if there are none and `mode` allows it, and checks the format's version.
absl::Status PrepareSchema(Database& database, OpenMode mode);

// Copies every row, in one transaction on each side. `to` must have no cities or assets.
absl::Status CopyTables(Database& from, Database& to);

}  // namespace citygen::server
