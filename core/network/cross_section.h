#pragma once

#include <vector>

namespace google::protobuf {
template <typename Element>
class RepeatedPtrField;
}

namespace citygen {
namespace v1 {
class RoadStrip;
}

// Its edges are shares of the half road, from the centre line.
struct RaisedStrip {
  double start;
  double end;
  double height;
  bool grass;
};

// From the centre line outward, with road between the strips and beside the kerb.
using CrossSection = std::vector<RaisedStrip>;

CrossSection MakeCrossSection(const google::protobuf::RepeatedPtrField<v1::RoadStrip>& strips);

}  // namespace citygen
