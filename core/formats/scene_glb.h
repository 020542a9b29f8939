// Many chunks as one textured GLB: a whole city, or one tile of a tileset.
//
// A vertex's _FEATURE_ID_0 is a row in its node's table of building ids (EXT_mesh_features and
// EXT_structural_metadata, which a reader may ignore). The node's extras list the same ids.

#pragma once

#include <span>
#include <string_view>

#include "core/formats/export_job.h"
#include "core/formats/textures.h"

namespace citygen {

struct SceneStyle {
  bool separate_buildings = false;
  bool gpu_instancing = false;
  // If set, pictures go there and not into the GLB, which must lie one folder below the main file.
  TextureFiles* textures = nullptr;
  // For Godot 3.2, which takes a byte of colour for a whole number, and shows no vertex colour
  // until it is asked to. Colours are floats, and those of trees and lamps go into their materials.
  bool simple_colours = false;
};

absl::Status WriteScene(const ExportJob& job, std::string_view file,
                        std::span<const ChunkPtr> chunks, const SceneStyle& style);

}  // namespace citygen
