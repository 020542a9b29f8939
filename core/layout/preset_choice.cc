#include "core/layout/preset_choice.h"

#include <optional>
#include <string>

#include "core/terrain/probes.h"

namespace citygen {
namespace {

constexpr double kHillsideSlope = 0.09;
constexpr int kCellsPerPark = 14;

struct CellSurvey {
  int index = 0;  // In the document.
  Vec2 at;
  double area = 0;  // Of dry land.
  double slope = 0;
  double remoteness = 0;
  Key key;
};

CellSurvey Survey(const CityModel& model, int index) {
  const PlottedCell& cell = *model.cells()[index];
  const Terrain& terrain = *model.terrain();
  CellSurvey survey = {.index = index,
                       .at = cell.anchor,
                       .key = Key(model.seed()).With("district").With(Raw(cell.id))};
  const Ring& outline = cell.polygon[0];
  constexpr int kProbes = 8;
  for (int i = 0; i < kProbes; ++i) {
    const Vec2 p =
        Lerp(cell.anchor, outline[i * outline.size() / kProbes], i % 2 == 0 ? 0.35 : 0.7);
    survey.slope += Length(Gradient(terrain, p, 40)) / kProbes;
    if (!IsWet(terrain, p)) survey.area += Area(cell.polygon) / kProbes;
  }
  return survey;
}

// `depth` is the share of the city's land that lies nearer the centre.
const char* PresetAt(const CellSurvey& survey, double depth, bool towards_industry) {
  if (depth < 0.08) return "downtown";
  if (depth < 0.2) return "manhattan";
  if (depth > 0.3 && survey.slope > kHillsideSlope) return "hillside";
  const double draw = survey.key.With("preset").Uniform();
  if (depth < 0.45) return draw < 0.12 ? "radial" : "european";
  if (depth > 0.55 && towards_industry) return "industrial";
  if (depth < 0.65) return draw < 0.6 ? "terraces" : "suburbia";
  return "suburbia";
}

}  // namespace

void ChoosePresets(const CityModel& model, v1::City& city) {
  std::vector<CellSurvey> surveys;
  double land = 0;
  // Small cells crowd where a real city is busiest, so each counts alike.
  Vec2 centre;
  for (int i = 0; i < city.cells_size(); ++i) {
    surveys.push_back(Survey(model, i));
    land += surveys.back().area;
    centre = centre + surveys.back().at / city.cells_size();
  }
  for (CellSurvey& survey : surveys) {
    survey.remoteness = survey.key.With("remoteness").Deviate(Distance(survey.at, centre), 0.2) *
                        (1 + 3 * survey.slope);
  }
  std::ranges::stable_sort(surveys, {}, &CellSurvey::remoteness);
  const double radius = std::sqrt(land / 3);
  const Vec2 peak = surveys.front().at;
  const auto rim = std::span(surveys).subspan(surveys.size() * 2 / 3);
  const Vec2 low_side = Unit(std::ranges::min_element(rim, {},
                                                      [&](const CellSurvey& survey) {
                                                        return model.terrain()->Height(survey.at) +
                                                               survey.key.Uniform();
                                                      })
                                 ->at -
                             centre);

  double nearer = 0;
  std::optional<Vec2> old_town;
  for (size_t rank = 0; rank < surveys.size(); ++rank) {
    const CellSurvey& survey = surveys[rank];
    const double depth = nearer / std::max(land, 1.0);
    nearer += survey.area;
    std::string preset = PresetAt(survey, depth, Dot(Unit(survey.at - centre), low_side) > 0.92);
    if (depth >= 0.2 && !old_town) old_town = survey.at;
    if (depth >= 0.2 && Distance(*old_town, survey.at) < 0.22 * radius) preset = "old_town";
    // A large cell would make a park that swallows the city.
    if (rank % kCellsPerPark == 6 && survey.area < 1.6 * land / surveys.size()) preset = "park";
    v1::CellParams& params = *city.mutable_cells(survey.index)->mutable_params();
    params.set_base_preset(preset);
    if (preset == "downtown")
      params.mutable_buildings()->set_falloff_radius(std::floor(0.4 * radius));
  }
  city.mutable_cell_defaults()->mutable_buildings()->set_centre_x(peak.x);
  city.mutable_cell_defaults()->mutable_buildings()->set_centre_y(peak.y);
}

}  // namespace citygen
