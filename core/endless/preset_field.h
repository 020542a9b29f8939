// The presets of an endless city: towns that thin from tall centres to suburbs, with belts of
// industry and parkland between them.

#pragma once

#include "citygen/v1/params.pb.h"
#include "core/terrain/terrain.h"

namespace citygen {

// The own parameters of a generated cell whose anchor is at `p`. One town is centred on the origin,
// and the others are about `centre_spacing` apart.
v1::CellParams ParamsAt(Key key, double centre_spacing, const Terrain& terrain, Vec2 p);

}  // namespace citygen
