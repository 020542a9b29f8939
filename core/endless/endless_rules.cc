#include "core/endless/endless_rules.h"

#include "absl/strings/str_format.h"
#include "core/document/fields.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

constexpr double kDefaultGridSpacing = 500;
constexpr int kMaxWaterPercent = 40;
constexpr size_t kMaxRoadsReached = 10'000;

bool HasEdits(const Network& network) {
  return network.nodes().size() + network.roads().size() + network.cells().size() > 0;
}

}  // namespace

double SpacingOf(const v1::City& settings) {
  const v1::InfiniteLayout& layout = settings.infinite_layout();
  return layout.has_spacing() ? layout.spacing() : kDefaultGridSpacing;
}

absl::Status CheckEndlessSettings(const v1::City& settings) {
  const v1::Terrain& terrain = settings.terrain();
  const bool from_file =
      !terrain.has_hills() && terrain.source_case() != v1::Terrain::SOURCE_NOT_SET;
  if (from_file || terrain.water().has_mask() || terrain.has_crop()) {
    return absl::InvalidArgumentError(
        "terrain: an endless city needs endless land, so no height map, contours, water mask or "
        "crop; use hills or flat land, with a water level and rivers");
  }
  if (terrain.has_georeference()) {
    return absl::InvalidArgumentError(
        "terrain.georeference: an endless city does not fit on the globe");
  }
  const double towns = settings.infinite_layout().centre_spacing();
  if (towns > 0 && towns < SpacingOf(settings)) {
    return absl::InvalidArgumentError(
        "infiniteLayout.centreSpacing: must be 0, or no less than the spacing");
  }
  return absl::OkStatus();
}

absl::Status CheckEndlessLand(const Terrain& terrain) {
  constexpr int kProbes = 1000;
  int wet = 0;
  for (int i = 0; i < kProbes; ++i) {
    wet +=
        IsWet(terrain, {Key(i).With("x").Uniform(-1e6, 1e6), Key(i).With("y").Uniform(-1e6, 1e6)});
  }
  if (100 * wet <= kMaxWaterPercent * kProbes) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrFormat(
      "terrain.water: it covers about %d%% of the land, and an endless city allows %d%%; lower its "
      "level (--water-level)",
      100 * wet / kProbes, kMaxWaterPercent));
}

bool RedrawsRoads(const v1::City& before, const v1::City& after) {
  return before.seed() != after.seed() || !Same(before.terrain(), after.terrain()) ||
         !Same(before.infinite_layout(), after.infinite_layout()) ||
         !Same(SearchOf(before, {}), SearchOf(after, {}));
}

absl::Status CheckRedraw(const Network& before, const Network& after) {
  if (after.generated() == nullptr || before.settings == after.settings ||
      !RedrawsRoads(*before.settings, *after.settings) || (!HasEdits(before) && !HasEdits(after))) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(
      "another seed, terrain or default way of finding roads would redraw this endless city under "
      "its edited nodes, roads and cells; change these before any such edit, or undo those first");
}

absl::Status CheckReach(const Network& network) {
  if (network.roads().borrowed() <= kMaxRoadsReached) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrFormat(
      "the batch comes near more than %d roads of an endless city; send it in parts",
      kMaxRoadsReached));
}

}  // namespace citygen
