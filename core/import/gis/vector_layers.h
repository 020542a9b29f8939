// Which layers of a vector file hold what is wanted. Each vector file of a zip archive is a layer
// too.

#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/import/gis/gdal_file.h"
#include "core/import/gis/vector_file.h"

namespace citygen {

struct VectorLayer {
  std::string name;
  std::shared_ptr<GdalFile> file;
  OGRLayerH handle;
};

struct ChosenLayers {
  std::vector<VectorLayer> layers;
  std::string note;  // Says which, if others were passed over.
};

// The layer that is named; else those of the right shape, and of several of those, the ones whose
// names or fields hint at the subject. Fails if that leaves a choice open, except in KML, where
// layers are mere folders and all are taken.
absl::StatusOr<ChosenLayers> ChooseLayers(const v1::AssetRef& file, const AssetSource& assets,
                                          const LayerWish& wish);

}  // namespace citygen
