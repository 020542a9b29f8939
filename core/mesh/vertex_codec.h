// Writes the ATTRIBUTES stream of EXT_meshopt_compression, version 0.
//
// meshoptimizer 0.18 does that a byte at a time, which took a third of a node's move. This takes
// sixteen at once. Its own decoder checks the result in the tests.

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace citygen {

// The room that EncodeAttributes needs for `bytes` of elements.
constexpr size_t AttributesBound(size_t bytes) { return bytes + bytes / 32 + 512; }

// `elements` holds at least one, of `stride` bytes: 4, 8 or 12. Returns the size written to `out`.
size_t EncodeAttributes(std::span<const std::byte> elements, size_t stride, uint8_t* out);

}  // namespace citygen
