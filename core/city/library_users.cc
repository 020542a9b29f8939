#include "core/city/library_users.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/text.h"
#include "core/document/error_detail.h"

namespace citygen {
namespace {

// "cell 3", "cells 3, 4" or "cells 3, 4, 5, 6, 7 and 12 more".
std::string ListCellIds(const std::vector<uint64_t>& ids) {
  const size_t listed = std::min<size_t>(ids.size(), 5);
  return absl::StrCat(
      ids.size() == 1 ? "cell " : "cells ", absl::StrJoin(ids.begin(), ids.begin() + listed, ", "),
      listed < ids.size() ? absl::StrCat(" and ", ids.size() - listed, " more") : "");
}

}  // namespace

absl::Status NameUsers(const Network& network, const v1::Edit& edit, const absl::Status& refusal) {
  const bool model = edit.has_delete_model();
  if ((!model && !edit.has_delete_facade_tile()) || absl::IsNotFound(refusal)) return refusal;
  const std::string& name = model ? edit.delete_model().name() : edit.delete_facade_tile().name();
  const auto uses = [&](const v1::CellParams& params) {
    const v1::BuildingParams& buildings = params.buildings();
    return model ? std::ranges::count(buildings.models(), name, &v1::ModelShare::name) > 0
                 : std::ranges::count(buildings.facades(), name) > 0;
  };
  Concern concern = {.reason = v1::ERROR_REASON_IN_USE, .name = name};
  for (const CellId id : network.cells().Ids()) {
    if (uses(network.cells()[id].record.params())) concern.cells.push_back(Raw(id));
  }
  std::vector<std::string> users;
  if (uses(network.settings->cell_defaults())) users.emplace_back("the cell defaults");
  if (!concern.cells.empty()) users.push_back(ListCellIds(concern.cells));
  if (users.empty()) return refusal;
  concern.description = absl::StrCat(model ? "the model " : "the facade tile ", Quote(name),
                                     " is used by ", absl::StrJoin(users, " and "));
  return Concerning(concern, refusal);
}

}  // namespace citygen
