// The store's tables, in SQL that SQLite and PostgreSQL both take.

#pragma once

#include "server/store/database.h"

namespace citygen::server {

// Makes the tables if there are none and `mode` allows it, and checks the format's version.
absl::Status PrepareSchema(Database& database, OpenMode mode);

// Copies every row, in one transaction on each side. `to` must have no cities or assets.
//
// The cities get new keys. A copy goes on to make other revisions under the same numbers, so the
// resume tokens of the original must not fit it.
absl::Status CopyTables(Database& from, Database& to);

}  // namespace citygen::server
