#include "core/network/cell_estimates.h"

#include <algorithm>

namespace citygen {
namespace {

// What streets, footpaths and back land leave.
constexpr double kShareInLots = 0.65;

// Streets, trees and bare ground cost time too: this many square metres count as a lot at least.
constexpr double kLargestLotEquivalent = 1000;

// A packed model counts as a lot, and so do this many squares of a fine occupancy grid.
constexpr double kAreaPerPackedModel = 200;
constexpr double kSquaresPerLot = 200;
// A block, with its streets and footpath, takes as long as this many lots.
constexpr double kLotsPerBlock = 10;

double Lots(double area, const v1::CellParams& params) {
  const v1::PackingParams& packing = params.buildings().packing();
  const double packed =
      packing.share() * area /
      std::min(kAreaPerPackedModel, kSquaresPerLot * packing.resolution() * packing.resolution());
  if (params.lots().method() == v1::LOT_METHOD_NONE) return packed;
  return packed + (1 - packing.share()) * kShareInLots * area /
                      (params.lots().width() * params.lots().depth());
}

}  // namespace

uint64_t EstimateBuildings(double area, const v1::CellParams& params) {
  return std::max(0.0, Lots(area, params) * (1 - params.buildings().skip_rate()));
}

double EstimateLoad(double area, const v1::CellParams& params) {
  return std::max(Lots(area, params), area / kLargestLotEquivalent);
}

double EstimateStreetLoad(double area, const v1::CellParams& params) {
  const v1::StreetParams& streets = params.streets();
  if (streets.pattern() == v1::STREET_PATTERN_NONE) return 0;
  return kLotsPerBlock * area /
         (streets.segment_size() * streets.segment_size() * streets.aspect());
}

}  // namespace citygen
