#include "server/store_commands.h"

#include <cstdio>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/copy.h"
#include "server/store/store.h"
#include "server/store/verification.h"

namespace citygen::server {
namespace {

template <typename... Words>
void PrintLine(const Words&... words) {
  std::puts(absl::StrCat(words...).c_str());
  std::fflush(stdout);
}

absl::Status ReportFaults(const Verification& found, const std::string& summary) {
  for (const std::string& fault : found.faults) PrintLine(fault);
  return found.faults.empty() ? absl::OkStatus() : absl::DataLossError(summary);
}

absl::StatusOr<Verification> CopyAndVerify(const std::string& from, const std::string& to) {
  ASSIGN_OR_RETURN(const auto source, Store::Open(from, OpenMode::kInspect));
  ASSIGN_OR_RETURN(const auto target, Store::Open(to, OpenMode::kFill));
  RETURN_IF_ERROR(CopyStore(source->tables(), target->tables()));
  return Verify(target->tables());
}

}  // namespace

absl::Status RunCopy(const std::string& from, const std::string& to) {
  const absl::StatusOr<Verification> copied = CopyAndVerify(from, to);
  // Whatever the cause, this must not pass for a copy that is whole.
  if (!copied.ok()) return absl::AbortedError(copied.status().message());
  const Verification& found = *copied;
  PrintLine("Copied ", DescribeStore(from), " to ", DescribeStore(to), ". Cities: ", found.cities);
  return ReportFaults(found, absl::StrCat(DescribeStore(from), " is damaged, and so is the copy"));
}

absl::Status RunVerify(const std::string& location) {
  ASSIGN_OR_RETURN(const auto store, Store::Open(location, OpenMode::kInspect));
  ASSIGN_OR_RETURN(const Verification found, Verify(store->tables()));
  PrintLine("Checked ", DescribeStore(location), ". Cities: ", found.cities,
            ". Revisions: ", found.revisions, ". Assets: ", found.assets,
            ". Faults: ", found.faults.size());
  if (found.unsealed_records > 0) {
    PrintLine("Records that an older server wrote, and that have no checksum yet: ",
              found.unsealed_records);
  }
  return ReportFaults(found, absl::StrCat(DescribeStore(location), " is damaged"));
}

}  // namespace citygen::server
