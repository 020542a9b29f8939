#include "core/document/preset_table.h"

namespace citygen {
namespace {

constexpr PresetText kPresets[] = {
    {"manhattan", R"pb(
       streets {
         pattern: STREET_PATTERN_GROWTH
         segment_size: 70
         segment_deviance: 0.02
         degree: 4
         degree_deviance: 0
         aspect: 2.1
         aspect_deviance: 0
         snap_size: 30
         snap_deviance: 0
         connectivity: 1
         connectivity_deviance: 0
         access: 1
         width: 9.2
         max_grade: 0.2
         smoothing: 0
         turning_circle_radius: 0
         voronoi_sites: VORONOI_SITES_ORGANIC
         tensor {
           grid_weight: 0.3
           radial_weight: 0
           slope_weight: 0
           noise_weight: 1
           gradient_weight: 0
           scale: 800
           offset: 0
           length: 2000
         }
       }
       blocks {
         footpath_width: 3.2
         footpath_height: 0.28
         kerb_radius: 4
         tree_density: 30
         avenue_tree_spacing: 0
         lamp_spacing: 40
       }
       lots { method: LOT_METHOD_SUBDIVISION width: 10.5 depth: 18 deviance: 0.5 }
       buildings {
         footprint: FOOTPRINT_HINT_DOWNTOWN
         style: BUILDING_STYLE_URBAN
         setback: 0
         skip_rate: 0
         height: 18
         height_deviance: 0.6
         height_distribution: HEIGHT_DISTRIBUTION_UNIFORM
         falloff_radius: 0
         facades: [ "red_brick", "yellow_brick", "stone", "office", "apartments" ]
       }
     )pb"},
    {"industrial", R"pb(
       streets {
         segment_size: 40
         segment_deviance: 0.2
         degree_deviance: 0.05
         aspect: 1.2
         snap_size: 35
         connectivity: 0.15
         access: 0.4
         width: 7
       }
       blocks { footpath_width: 2 tree_density: 5 }
       lots { width: 24 depth: 28 deviance: 0.6 }
       buildings {
         footprint: FOOTPRINT_HINT_INDUSTRIAL
         style: BUILDING_STYLE_SHED
         setback: 4
         height: 6
         height_deviance: 0.3
         facades: [ "warehouse", "factory" ]
       }
     )pb"},
    {"suburbia", R"pb(
       streets {
         segment_size: 46
         segment_deviance: 0.6
         degree: 9
         degree_deviance: 0.6
         aspect: 1
         snap_size: 40
         connectivity: 0
         access: 0.3
         width: 6
         smoothing: 1
         turning_circle_radius: 7
       }
       blocks { footpath_width: 1.5 }
       lots { width: 7 depth: 12 deviance: 0.2 }
       buildings {
         footprint: FOOTPRINT_HINT_SUBURBAN
         style: BUILDING_STYLE_HOUSE
         setback: 3
         height: 4
         height_deviance: 0.1
         facades: "house"
       }
     )pb"},
    {"park", R"pb(
       streets { pattern: STREET_PATTERN_NONE }
       blocks { tree_density: 40 }
       lots { method: LOT_METHOD_NONE }
     )pb"},
};

}  // namespace

std::span<const PresetText> PresetTable() { return kPresets; }

}  // namespace citygen
