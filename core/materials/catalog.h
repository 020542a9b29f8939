// The built-in materials: their names, and the size that a texture covers.
//
// Texture coordinates count tiles, and repeat. As in glTF, v runs down the picture: a wall has
// v = 0 at its foot and falls below 0 as it rises. Vertex colours tint the texture, so paint that
// is meant to be tinted (plaster, house, warehouse, leaves) is pale.

#pragma once

#include <array>
#include <string_view>

namespace citygen {

struct MaterialSpec {
  std::string_view name;  // The surface, then optionally "/variant".
  double width = 1;       // Metres that one tile covers along u.
  double height = 1;      // And along v.
  int bays = 1;           // A facade is cut only between its bays,
  int storeys = 1;        // and between its storeys.
};

namespace material {

inline constexpr MaterialSpec kGrass = {"ground/grass", 16, 16};
inline constexpr MaterialSpec kYard = {"ground/yard", 8,
                                       8};  // Concrete round sheds, in courtyards.
inline constexpr MaterialSpec kWater = {"water", 32, 32};

// Junctions, with no direction.
inline constexpr MaterialSpec kAsphalt = {"road/asphalt", 8, 8};
// Half a carriageway: u runs along it, and v from 0 at the centre line to 1 at the kerb. The other
// half is its mirror image, so a centre line is painted half as wide, at v = 0.
inline constexpr MaterialSpec kStreet = {"road/street", 8, 4};  // One lane.
inline constexpr MaterialSpec kAvenue = {"road/avenue", 8, 7};  // Two lanes.
// A zebra crossing over half a carriageway: u from 0 to 1 along the road, v as above.
inline constexpr MaterialSpec kCrossing = {"road/crossing", 4, 4};

inline constexpr MaterialSpec kPaving = {"footpath/paving", 4, 4};
inline constexpr MaterialSpec kKerb = {"footpath/kerb", 4, 1};
inline constexpr MaterialSpec kBridge = {"bridge", 8, 8};

inline constexpr MaterialSpec kFlatRoof = {"roof/flat", 8, 8};
// Pitched roofs: u along the eaves, v down the slope.
inline constexpr MaterialSpec kTileRoof = {"roof/tile", 4, 4};
inline constexpr MaterialSpec kSlateRoof = {"roof/slate", 4, 4};
inline constexpr MaterialSpec kMetalRoof = {"roof/metal", 4, 4};

// Without windows: plinths, parapets, gables and walls narrower than a bay.
inline constexpr MaterialSpec kBlankWall = {"facade/blank", 4, 4};

// White, for trees and lamps, which are coloured by their vertices.
inline constexpr MaterialSpec kDetail = {"detail", 1, 1};
// Lines of the debug layers.
inline constexpr MaterialSpec kDebug = {"detail/debug", 1, 1};

inline constexpr std::array kSurfaces = {
    kGrass,  kYard,     kWater,    kAsphalt,   kStreet,    kAvenue,    kCrossing, kPaving, kKerb,
    kBridge, kFlatRoof, kTileRoof, kSlateRoof, kMetalRoof, kBlankWall, kDetail,   kDebug};

inline constexpr std::array<MaterialSpec, 14> kFacades = {{
    {"facade/glass_tower", 12, 14.4, 4, 4},
    {"facade/dark_glass", 12, 14.4, 4, 4},
    {"facade/office", 12, 14, 4, 4},
    {"facade/concrete", 12, 13.2, 4, 4},
    {"facade/stone", 12, 14, 4, 4},
    {"facade/red_brick", 11.2, 12.8, 4, 4},
    {"facade/yellow_brick", 11.2, 12.8, 4, 4},
    {"facade/apartments", 12.8, 12, 4, 4},
    {"facade/plaster", 11.2, 12.8, 4, 4},
    {"facade/timber_frame", 10, 11.2, 4, 4},
    {"facade/house", 12, 5.6, 4, 2},
    {"facade/shop_front", 16, 4, 4, 1},
    {"facade/warehouse", 24, 6, 4, 1},
    {"facade/factory", 20, 9, 4, 2},
}};

}  // namespace material
}  // namespace citygen
