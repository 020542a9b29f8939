#include "core/layout/land_use.h"

#include <map>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/document/presets.h"
#include "core/geometry/predicates.h"
#include "core/import/gis/picture.h"

namespace citygen {
namespace {

using Pixel = Picture::Pixel;
using Legend = std::vector<std::pair<Pixel, std::string>>;

// Each preset, up to a density.
constexpr std::pair<double, const char*> kDensities[] = {{0.08, "park"},      {0.35, "suburbia"},
                                                         {0.5, "terraces"},   {0.68, "european"},
                                                         {0.85, "manhattan"}, {1.01, "downtown"}};

absl::StatusOr<Legend> ReadLegend(const v1::LandUseMap& spec) {
  Legend legend;
  for (const v1::LandUseColour& row : spec.legend()) {
    const std::string& text = row.colour();
    if (text.size() != 7 || text[0] != '#' ||
        text.find_first_not_of("0123456789abcdefABCDEF", 1) != std::string::npos) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "landUse.legend[%d].colour: %s is not of the form #rrggbb", legend.size(), Quote(text)));
    }
    RETURN_IF_ERROR(
        CheckPresetName(row.preset(), absl::StrFormat("landUse.legend[%d].preset", legend.size())));
    const auto byte = [&](int at) {
      return static_cast<uint8_t>(std::stoi(text.substr(at, 2), nullptr, 16));
    };
    legend.push_back({{byte(1), byte(3), byte(5)}, row.preset()});
  }
  if (legend.empty()) {
    legend = {{{230, 0, 0}, "downtown"},      {{0, 80, 230}, "manhattan"},
              {{255, 150, 0}, "european"},    {{140, 80, 30}, "old_town"},
              {{255, 170, 190}, "terraces"},  {{255, 240, 0}, "suburbia"},
              {{150, 50, 190}, "industrial"}, {{128, 128, 128}, "industrial"},
              {{0, 170, 0}, "park"}};
  }
  legend.push_back({{255, 255, 255}, ""});
  return legend;
}

// Evenly over the cell. Past its edge, the picture keeps the colours of that edge.
std::vector<Pixel> Sample(const Picture& picture, const Box& frame, const PlottedCell& cell) {
  const auto pixel = [&](Vec2 p) {
    const Vec2 offset = (p - frame.centre()) * (picture.width / frame.size().x);
    const int column = std::clamp(picture.width / 2.0 + offset.x, 0.0, picture.width - 1.0);
    const int row = std::clamp(picture.height / 2.0 - offset.y, 0.0, picture.height - 1.0);
    return picture.pixels[row * picture.width + column];
  };
  constexpr int kSteps = 12;
  const Box& box = cell.face.bounds;
  std::vector<Pixel> pixels = {pixel(cell.anchor)};
  for (int row = 0; row < kSteps; ++row) {
    for (int column = 0; column < kSteps; ++column) {
      const Vec2 p =
          box.min + Vec2{box.size().x * (column + 0.5), box.size().y * (row + 0.5)} / kSteps;
      if (Contains(cell.polygon, p)) pixels.push_back(pixel(p));
    }
  }
  return pixels;
}

std::string CommonestUse(const std::vector<Pixel>& pixels, const Legend& legend) {
  std::map<std::string, int> votes;
  for (const Pixel pixel : pixels) {
    ++votes[std::ranges::min_element(legend, {}, [&](const auto& row) {
              return Length(Vec3{1.0 * pixel[0], 1.0 * pixel[1], 1.0 * pixel[2]} -
                            Vec3{1.0 * row.first[0], 1.0 * row.first[1], 1.0 * row.first[2]});
            })->second];
  }
  return std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first;
}

// Within a preset's band, the denser end has taller buildings on closer streets.
v1::CellParams ParamsForDensity(const std::vector<Pixel>& pixels) {
  double density = 0;
  for (const Pixel pixel : pixels) density += pixel[1] / 255.0 / pixels.size();
  const auto* band =
      std::ranges::find_if(kDensities, [&](const auto& row) { return density < row.first; });
  v1::CellParams params;
  params.set_preset(band->second);
  const Preset& preset = *FindPreset(band->second);
  if (band == kDensities) return params;
  const double within = (density - band[-1].first) / (band->first - band[-1].first);
  const auto scaled = [](double value, double scale) {
    return RoundToWhole(10 * value * scale) / 10;
  };
  const v1::StreetParams& streets = preset.params.streets();
  params.mutable_streets()->set_segment_size(scaled(streets.segment_size(), Lerp(1.2, 1, within)));
  params.mutable_streets()->set_snap_size(scaled(streets.snap_size(), Lerp(1.2, 1, within)));
  params.mutable_buildings()->set_height(
      scaled(preset.params.buildings().height(), Lerp(0.8, 1.25, within)));
  return params;
}

}  // namespace

absl::Status ApplyLandUse(const v1::LandUseMap& spec, const Box& frame, const CityModel& model,
                          const AssetSource& assets, v1::City& city) {
  ASSIGN_OR_RETURN(const Legend legend, ReadLegend(spec));
  ASSIGN_OR_RETURN(const Picture picture, ReadPicture(spec.file(), assets));
  const bool grey = spec.legend().empty() && std::ranges::all_of(picture.pixels, [](Pixel pixel) {
                      return std::ranges::max(pixel) - std::ranges::min(pixel) < 16;
                    });
  for (int i = 0; i < city.cells_size(); ++i) {
    const std::vector<Pixel> pixels = Sample(picture, frame, *model.cells()[i]);
    v1::CellParams& params = *city.mutable_cells(i)->mutable_params();
    if (grey) {
      params = ParamsForDensity(pixels);
    } else if (const std::string preset = CommonestUse(pixels, legend); !preset.empty()) {
      params.Clear();
      params.set_preset(preset);
    }
  }
  return absl::OkStatus();
}

}  // namespace citygen
