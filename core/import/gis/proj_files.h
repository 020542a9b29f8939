// A coordinate system can name a grid or an init file by its path, and PROJ opens whatever it is
// told to.

#pragma once

namespace citygen {

// From now on, PROJ opens only files that lie in its own data folders, and nothing on the network.
// Call it on each thread that will use GDAL, before GDAL has read a coordinate system there.
void ConfineProj();

}  // namespace citygen
