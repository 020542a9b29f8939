// The distances by which the primary network is judged, in metres.

#pragma once

namespace citygen {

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
