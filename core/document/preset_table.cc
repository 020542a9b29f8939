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
    {"downtown", R"pb(
       streets { segment_size: 84 aspect: 1.45 snap_size: 34 width: 11 }
       blocks { footpath_width: 4.5 kerb_radius: 5 avenue_tree_spacing: 22 }
       lots { width: 46 depth: 40 deviance: 0.5 }
       buildings {
         height: 62
         height_deviance: 0.6
         height_distribution: HEIGHT_DISTRIBUTION_LOG_NORMAL
         skip_rate: 0.04
         facades: [ "glass_tower", "glass_tower", "dark_glass", "office", "concrete", "stone" ]
       }
     )pb"},
    {"industrial", R"pb(
       streets {
         segment_size: 105
         segment_deviance: 0.2
         degree_deviance: 0.05
         aspect: 1.2
         snap_size: 60
         connectivity: 0.3
         access: 0.5
         width: 7
         turning_circle_radius: 8
       }
       blocks { footpath_width: 2 tree_density: 4 lamp_spacing: 55 }
       lots { width: 64 depth: 52 deviance: 0.55 }
       buildings {
         footprint: FOOTPRINT_HINT_INDUSTRIAL
         style: BUILDING_STYLE_SHED
         setback: 6
         skip_rate: 0.05
         height: 8
         height_deviance: 0.6
         facades: [ "warehouse", "warehouse", "factory" ]
       }
     )pb"},
    {"suburbia", R"pb(
       streets {
         segment_size: 76
         segment_deviance: 0.5
         degree: 3.5
         degree_deviance: 0.55
         aspect: 1
         snap_size: 52
         connectivity: 0.1
         access: 0.4
         width: 6
         smoothing: 1
         turning_circle_radius: 7
       }
       blocks { footpath_width: 1.5 footpath_height: 0.15 tree_density: 34 lamp_spacing: 60 }
       lots { method: LOT_METHOD_STRIP width: 18 depth: 27 deviance: 0.25 }
       buildings {
         footprint: FOOTPRINT_HINT_SUBURBAN
         style: BUILDING_STYLE_HOUSE
         setback: 4.5
         skip_rate: 0.02
         height: 4.6
         height_deviance: 0.5
         facades: "house"
       }
     )pb"},
    {"old_town", R"pb(
       streets {
         segment_size: 42
         segment_deviance: 0.6
         degree: 3.5
         degree_deviance: 0.4
         aspect: 1.1
         snap_size: 27
         connectivity: 0.3
         access: 0.7
         width: 4.2
         max_grade: 0.25
         smoothing: 0.6
       }
       blocks {
         footpath_width: 0.9
         footpath_height: 0.12
         kerb_radius: 1.5
         tree_density: 25
         lamp_spacing: 0
       }
       lots { method: LOT_METHOD_PERIMETER width: 10.5 depth: 13 deviance: 0.4 }
       buildings {
         style: BUILDING_STYLE_TOWNHOUSE
         height: 9.5
         height_deviance: 0.7
         facades: [ "plaster", "plaster", "plaster", "timber_frame", "timber_frame", "red_brick" ]
       }
     )pb"},
    {"european", R"pb(
       streets {
         pattern: STREET_PATTERN_VORONOI
         segment_size: 75
         segment_deviance: 0.5
         aspect: 1.1
         snap_size: 30
         connectivity: 0.3
         access: 0.8
         width: 8
       }
       blocks { footpath_width: 2.6 footpath_height: 0.18 tree_density: 35 avenue_tree_spacing: 0 }
       lots { method: LOT_METHOD_PERIMETER width: 21 depth: 15 deviance: 0.3 }
       buildings {
         style: BUILDING_STYLE_TOWNHOUSE
         height: 16.5
         height_deviance: 0.35
         facades: [ "plaster", "plaster", "stone", "stone", "yellow_brick", "red_brick" ]
       }
     )pb"},
    {"radial", R"pb(
       streets {
         pattern: STREET_PATTERN_TENSOR
         segment_size: 68
         segment_deviance: 0
         degree: 8
         aspect: 1.2
         snap_size: 44
         width: 8
         tensor { grid_weight: 0 radial_weight: 1 noise_weight: 0 }
       }
       blocks { footpath_width: 3.4 footpath_height: 0.18 avenue_tree_spacing: 18 }
       lots { method: LOT_METHOD_PERIMETER width: 19 depth: 15 deviance: 0.25 }
       buildings {
         height: 19
         height_deviance: 0.3
         facades: [ "stone", "stone", "plaster", "apartments", "yellow_brick" ]
       }
     )pb"},
    {"hillside", R"pb(
       streets {
         pattern: STREET_PATTERN_TENSOR
         segment_size: 62
         segment_deviance: 0.15
         aspect: 1.7
         snap_size: 38
         connectivity: 0.7
         access: 0.7
         width: 5.5
         max_grade: 0.22
         turning_circle_radius: 6
         tensor { grid_weight: 0.1 slope_weight: 1 noise_weight: 0 }
       }
       blocks { footpath_width: 1.2 footpath_height: 0.15 tree_density: 70 lamp_spacing: 60 }
       lots { method: LOT_METHOD_STRIP width: 24 depth: 26 deviance: 0.3 }
       buildings {
         footprint: FOOTPRINT_HINT_SUBURBAN
         style: BUILDING_STYLE_HOUSE
         setback: 3
         skip_rate: 0.12
         height: 7
         height_deviance: 0.6
         facades: [ "plaster", "plaster", "house" ]
       }
     )pb"},
    {"terraces", R"pb(
       streets {
         pattern: STREET_PATTERN_TENSOR
         segment_size: 54
         segment_deviance: 0.05
         aspect: 2.6
         snap_size: 34
         access: 0.8
         width: 6.5
         tensor { grid_weight: 0.25 noise_weight: 1 scale: 520 }
       }
       blocks { footpath_width: 1.8 footpath_height: 0.15 tree_density: 30 lamp_spacing: 50 }
       lots { method: LOT_METHOD_STRIP width: 9 depth: 21 deviance: 0.1 }
       buildings {
         footprint: FOOTPRINT_HINT_CURVED
         style: BUILDING_STYLE_TOWNHOUSE
         setback: 2
         skip_rate: 0.03
         height_distribution: HEIGHT_DISTRIBUTION_TABLE
         height_table { height: 6.4 weight: 7 }
         height_table { height: 9.6 weight: 3 }
         facades: [ "red_brick", "red_brick", "red_brick", "yellow_brick", "plaster" ]
       }
     )pb"},
    {"park", R"pb(
       streets { pattern: STREET_PATTERN_NONE }
       blocks { tree_density: 40 avenue_tree_spacing: 14 }
       lots { method: LOT_METHOD_NONE }
     )pb"},
};

}  // namespace

std::span<const PresetText> PresetTable() { return kPresets; }

}  // namespace citygen
