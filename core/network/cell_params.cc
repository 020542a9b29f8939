#include "core/network/cell_params.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/materials/catalog.h"

namespace citygen {
namespace {

absl::Status CheckModelShares(const v1::BuildingParams& params, const v1::City& settings,
                              const std::string& owner) {
  std::vector<std::string> names;
  for (const v1::Model& model : settings.models()) {
    if (IsBuilding(model)) names.push_back(model.name());
  }
  for (const v1::ModelShare& share : params.models()) {
    if (std::ranges::count(names, share.name()) > 0) continue;
    return absl::InvalidArgumentError(absl::StrCat(
        owner, ": buildings.models: the city has no model of a building called ",
        Quote(share.name()),
        names.empty() ? "" : "; did you mean " + Quote(NearestName(share.name(), names)) + "?"));
  }
  return absl::OkStatus();
}

}  // namespace

std::vector<std::string> FacadeNames(const v1::City& settings) {
  std::vector<std::string> names;
  names.reserve(material::kFacades.size() + settings.facade_tiles_size());
  for (const MaterialSpec& spec : material::kFacades) {
    names.emplace_back(spec.name.substr(spec.name.find('/') + 1));
  }
  for (const v1::FacadeTile& tile : settings.facade_tiles()) names.push_back(tile.name());
  return names;
}

absl::Status CheckCellParams(const v1::CellParams& params, const v1::City& settings,
                             const std::string& owner) {
  const std::vector<std::string> names = FacadeNames(settings);
  for (const std::string& name : params.buildings().facades()) {
    if (std::ranges::count(names, name) == 0) {
      return absl::InvalidArgumentError(
          absl::StrCat(owner, ": buildings.facades: there is no facade ", Quote(name),
                       "; did you mean ", Quote(NearestName(name, names)), "?"));
    }
  }
  RETURN_IF_ERROR(CheckModelShares(params.buildings(), settings, owner));
  const auto has_weight = [](const v1::HeightShare& share) { return share.weight() > 0; };
  if (params.buildings().height_distribution() == v1::HEIGHT_DISTRIBUTION_TABLE &&
      std::ranges::none_of(params.buildings().height_table(), has_weight)) {
    return absl::InvalidArgumentError(absl::StrCat(
        owner,
        ": buildings.heightTable: the table distribution needs a row with a weight above 0"));
  }
  return absl::OkStatus();
}

}  // namespace citygen
