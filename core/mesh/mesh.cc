#include "core/mesh/mesh.h"

#include <cstring>

namespace citygen {

void Extent::Add(const MeshPart& part) {
  // The fourth lane reads on into the normal, and is not used.
  using Lanes [[gnu::vector_size(16)]] = float;
  Lanes low = {min[0], min[1], min[2], 0};
  Lanes high = {max[0], max[1], max[2], 0};
  for (const Vertex& vertex : part.vertices) {
    Lanes p;
    std::memcpy(&p, &vertex, sizeof p);
    low = low < p ? low : p;
    high = high > p ? high : p;
  }
  min = {low[0], low[1], low[2]};
  max = {high[0], high[1], high[2]};
}

size_t BytesHeld(std::span<const MeshPart> parts) {
  size_t bytes = 0;
  for (const MeshPart& part : parts) {
    bytes += std::span(part.vertices).size_bytes() + std::span(part.indices).size_bytes();
  }
  return bytes;
}

}  // namespace citygen
