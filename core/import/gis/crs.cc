#include "core/import/gis/crs.h"

#include <cpl_string.h>

#include <vector>

namespace citygen {
namespace {

using System = std::unique_ptr<void, decltype(&OSRRelease)>;

System NewSystem() { return {OSRNewSpatialReference(nullptr), OSRRelease}; }

}  // namespace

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
  const System system = NewSystem();
  char** lines = CSLTokenizeString2(text.c_str(), "\r\n", 0);
  const bool read = CSLCount(lines) > 0 && OSRImportFromESRI(system.get(), lines) == OGRERR_NONE;
  CSLDestroy(lines);
  if (!read) return absl::InvalidArgumentError("not a coordinate system");
  return Of(system.get());
}

Crs::~Crs() {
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
