#include "core/import/gis/crs.h"

#include <cpl_string.h>

#include <vector>

#include "absl/strings/numbers.h"
#include "core/import/files/plain_text.h"

namespace citygen {
namespace {

using System = std::unique_ptr<void, decltype(&OSRRelease)>;

System NewSystem() { return {OSRNewSpatialReference(nullptr), OSRRelease}; }

// Null if it is none.
System ReadPrj(const std::string& text) {
  System system = NewSystem();
  char** lines = CSLTokenizeString2(text.c_str(), "\r\n", 0);
  CPLPushErrorHandler(CPLQuietErrorHandler);
  if (CSLCount(lines) == 0 || OSRImportFromESRI(system.get(), lines) != OGRERR_NONE) system.reset();
  CPLPopErrorHandler();
  CSLDestroy(lines);
  return system;
}

}  // namespace

std::optional<double> UnitNamed(std::string_view name) {
  const std::string unit = Lowered(Trimmed(name));
  const auto has = [&](const char* word) { return unit.find(word) != std::string::npos; };
  if (has("ft") || has("foot") || has("feet")) return has("us") ? kUsSurveyFoot : kFoot;
  if (unit == "dm" || has("decimet")) return 0.1;
  if (unit == "cm" || has("centimet")) return 0.01;
  if (unit == "mm" || has("millimet")) return 0.001;
  if (unit == "m" || unit.starts_with("met")) return 1;
  return std::nullopt;
}

std::optional<double> HeightUnitOf(OGRSpatialReferenceH system) {
  if (system == nullptr || OSRIsVertical(system) == 0) return std::nullopt;
  const double unit = OSRGetTargetLinearUnits(system, "VERT_CS", nullptr);
  // Files round the survey foot in several ways.
  if (std::abs(unit - kUsSurveyFoot) < 1e-8) return kUsSurveyFoot;
  return unit > 0 && unit < 1e4 ? std::optional(unit) : std::nullopt;
}

std::optional<double> HeightUnitOfPrj(const std::string& text) {
  constexpr std::string_view kKeyword = "zunits";
  for (std::string_view rest = text; !rest.empty();) {
    const std::string line = Lowered(Trimmed(TakeLine(rest)));
    if (!line.starts_with(kKeyword)) continue;
    const std::string value = line.substr(kKeyword.size());
    double in_a_metre = 0;
    if (absl::SimpleAtod(value, &in_a_metre) && in_a_metre > 1e-4) return 1 / in_a_metre;
    return UnitNamed(value);
  }
  return HeightUnitOf(ReadPrj(text).get());
}

std::unique_ptr<Crs> Crs::Of(OGRSpatialReferenceH system) {
  if (system == nullptr || (OSRIsGeographic(system) == 0 && OSRIsProjected(system) == 0)) {
    return nullptr;
  }
  const System own(OSRClone(system), OSRRelease);
  const System wgs84 = NewSystem();
  OSRSetWellKnownGeogCS(wgs84.get(), "WGS84");
  OSRSetAxisMappingStrategy(own.get(), OAMS_TRADITIONAL_GIS_ORDER);
  OSRSetAxisMappingStrategy(wgs84.get(), OAMS_TRADITIONAL_GIS_ORDER);
  std::unique_ptr<Crs> crs(new Crs);
  crs->in_degrees_ = OSRIsGeographic(system) != 0;
  crs->plan_unit_ = crs->in_degrees_ ? 0 : OSRGetLinearUnits(system, nullptr);
  crs->system_ = OSRClone(own.get());
  crs->forward_ = OCTNewCoordinateTransformation(own.get(), wgs84.get());
  crs->backward_ = OCTNewCoordinateTransformation(wgs84.get(), own.get());
  if (crs->forward_ == nullptr || crs->backward_ == nullptr) return nullptr;
  return crs;
}

std::unique_ptr<Crs> Crs::OfEpsg(int code) {
  const System system = NewSystem();
  OSRImportFromEPSG(system.get(), code);
  return Of(system.get());
}

absl::StatusOr<std::unique_ptr<Crs>> Crs::OfPrj(const std::string& text) {
  const System system = ReadPrj(text);
  if (system == nullptr) return absl::InvalidArgumentError("not a coordinate system");
  return Of(system.get());
}

Crs::~Crs() {
  OSRDestroySpatialReference(system_);
  OCTDestroyCoordinateTransformation(forward_);
  OCTDestroyCoordinateTransformation(backward_);
}

void Crs::Transform(OGRCoordinateTransformationH way, std::span<Vec2> points) {
  std::vector<double> xs(points.size());
  std::vector<double> ys(points.size());
  std::vector<int> done(points.size());
  std::ranges::transform(points, xs.begin(), &Vec2::x);
  std::ranges::transform(points, ys.begin(), &Vec2::y);
  // A point that fails is the caller's to judge, and no sign of a damaged file.
  CPLPushErrorHandler(CPLQuietErrorHandler);
  OCTTransformEx(way, static_cast<int>(points.size()), xs.data(), ys.data(), nullptr, done.data());
  CPLPopErrorHandler();
  for (size_t i = 0; i < points.size(); ++i) {
    const bool sound = done[i] != 0 && std::isfinite(xs[i] + ys[i]);
    points[i] = sound ? Vec2{xs[i], ys[i]} : Vec2{kInfinity, kInfinity};
  }
}

}  // namespace citygen
