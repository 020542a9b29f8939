// The distances within which geometry counts as the same, or as too near, in metres. Signs need
// none: see predicates.h.

#pragma once

namespace citygen {

// Rounding.

// More than floating point loses within a city, and far less than a step of the lattice.
inline constexpr double kRoundingError = 1e-6;
// A step off an edge that crosses no other edge of the lattice.
inline constexpr double kOffEdge = 1e-5;
// How far a point may lie off the line that it was made on, once it is on the lattice.
inline constexpr double kLatticeError = 0.002;
// The same after a few more steps. Places this near are one.
inline constexpr double kSamePlace = 0.005;
// Edges this near are flush, and a kerb may stray so far to lose a point.
inline constexpr double kFlush = 0.01;
// Added to a divisor that can be 0.
inline constexpr double kTinyDivisor = 1e-6;

// Streets and kerbs.

// A block's corner this near to the kerb of a primary road lies on it.
inline constexpr double kOnPrimaryKerb = 0.012;
// Such a corner is moved this far off it, to leave a sliver rather than a crack.
inline constexpr double kKerbNudge = 0.03;
// A bend in a block's outline that strays less is no corner.
inline constexpr double kCornerTolerance = 0.02;
// Metres by which a kerb may miss the end of a rib.
inline constexpr double kKerbTolerance = 0.08;
// Streets that join a road this near each other, from either side, meet as one.
inline constexpr double kSameJunction = 0.04;
// Stations of a roadway this near are one.
inline constexpr double kSameStation = 0.05;
// A marking starts at a station this near, rather than at one of its own.
inline constexpr double kStationSlack = 0.15;

// The primary network.

// No two nodes are nearer than this; nor are neighbouring points of a course.
inline constexpr double kNodeSpacing = 0.5;

// No node is nearer than this to a road that does not end at it.
inline constexpr double kNodeClearance = 0.2;

// Two roads between the same nodes that are never further apart than this are one.
inline constexpr double kTwinDistance = 1;

inline constexpr double kDefaultSnapDistance = 15;
inline constexpr double kMaxRoadLength = 50'000;
// In an endless city, in spacings of its grid: all that lies near a new road must be generated.
inline constexpr double kMaxEndlessRoadLength = 20;

// Leaves room for rounding below the 50 m that PlottedRoad promises.
inline constexpr double kMaxSegmentLength = 49.9;

}  // namespace citygen
