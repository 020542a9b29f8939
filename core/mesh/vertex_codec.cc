// Elements are coded in blocks, and a block byte column by byte column. A column holds each byte's
// difference from that of the element before, in groups of 16 that take 0, 2, 4 or 8 bits a value.

#include "core/mesh/vertex_codec.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace citygen {
namespace {

constexpr size_t kGroup = 16;
constexpr size_t kBlock = 256;  // Elements.
constexpr size_t kTail = 32;    // Bytes, which end with the first element.
constexpr uint8_t kVersionZero = 0xa0;

using Group [[gnu::vector_size(kGroup)]] = uint8_t;
using SignedGroup [[gnu::vector_size(kGroup)]] = int8_t;
using Pairs [[gnu::vector_size(kGroup)]] = uint16_t;
using HalfGroup [[gnu::vector_size(kGroup / 2)]] = uint8_t;

// Small differences of either sign become small numbers.
Group Difference(const std::byte* now, const std::byte* before) {
  Group a;
  Group b;
  std::memcpy(&a, now, kGroup);
  std::memcpy(&b, before, kGroup);
  const Group step = a - b;
  return (step + step) ^ std::bit_cast<Group>(std::bit_cast<SignedGroup>(step) < 0);
}

// The differences of 16 elements, by column. Four perfect shuffles transpose them.
template <size_t Stride>
std::array<Group, Stride> Columns(const std::byte* elements) {
  std::array<Group, Stride> rows;
#pragma GCC unroll 12
  for (size_t i = 0; i < Stride; ++i) {
    rows[i] = Difference(elements + i * kGroup, elements + i * kGroup - Stride);
  }
#pragma GCC unroll 4
  for (int round = 0; round < 4; ++round) {
    const std::array<Group, Stride> from = rows;
#pragma GCC unroll 6
    for (size_t i = 0; i < Stride / 2; ++i) {
      const Group a = from[i];
      const Group b = from[i + Stride / 2];
      rows[2 * i] =
          __builtin_shufflevector(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
      rows[2 * i + 1] = __builtin_shufflevector(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29,
                                                14, 30, 15, 31);
    }
  }
  return rows;
}

// 1 for each value that is at least `limit`.
Group Reaching(Group values, uint8_t limit) { return std::bit_cast<Group>(values >= limit) & 1; }

size_t Sum(Group flags) {
  const auto [low, high] = std::bit_cast<std::array<uint64_t, 2>>(flags);
  return (low + high) * 0x0101010101010101 >> 56;
}

// Writes the values that did not fit their bits.
uint8_t* AddOutliers(Group values, Group flags, uint8_t* out) {
  const auto bytes = std::bit_cast<std::array<uint8_t, kGroup>>(values);
  const auto steps = std::bit_cast<std::array<uint8_t, kGroup>>(flags);
#pragma GCC unroll 16
  for (size_t i = 0; i < kGroup; ++i) {
    *out = bytes[i];
    out += steps[i];
  }
  return out;
}

// Returns which of the four widths it chose.
int AddGroup(Group values, uint8_t*& out) {
  const auto [low, high] = std::bit_cast<std::array<uint64_t, 2>>(values);
  if ((low | high) == 0) return 0;
  const Group over_two = Reaching(values, 3);
  const Group over_four = Reaching(values, 15);
  const size_t in_two_bits = kGroup / 4 + Sum(over_two);
  const size_t in_four_bits = kGroup / 2 + Sum(over_four);
  // zstd makes more of whole bytes than packing does if it saves only a few.
  constexpr size_t kLeastSaving = 4;
  if (std::min(in_two_bits, in_four_bits) + kLeastSaving > kGroup) {
    std::memcpy(out, &values, kGroup);
    out += kGroup;
    return 3;
  }
  if (in_two_bits <= in_four_bits) {
    const Group held = values < 3 ? values : 3;
    for (const uint32_t four : std::bit_cast<std::array<uint32_t, 4>>(held))
      *out++ = four * 0x40100401 >> 24;
    if (in_two_bits > kGroup / 4) out = AddOutliers(values, over_two, out);
    return 1;
  }
  const auto pairs = std::bit_cast<Pairs>(values < 15 ? values : 15);
  const HalfGroup packed = __builtin_convertvector(pairs << 4 | pairs >> 8, HalfGroup);
  std::memcpy(out, &packed, sizeof packed);
  out += sizeof packed;
  if (in_four_bits > kGroup / 2) out = AddOutliers(values, over_four, out);
  return 2;
}

template <size_t Stride>
uint8_t* AddBlocks(std::span<const std::byte> elements, uint8_t* out) {
  // The element before the block, then the block, filled up with its last element.
  std::array<std::byte, (1 + kBlock) * Stride> block;
  std::array<std::array<Group, Stride>, kBlock / kGroup> groups;
  const std::byte* before = elements.data();
  while (!elements.empty()) {
    const size_t count = std::min(kBlock, elements.size() / Stride);
    const size_t group_count = (count + kGroup - 1) / kGroup;
    std::memcpy(block.data(), before, Stride);
    std::memcpy(&block[Stride], elements.data(), count * Stride);
    before = &elements[(count - 1) * Stride];
    for (size_t i = count; i < group_count * kGroup; ++i)
      std::memcpy(&block[(1 + i) * Stride], before, Stride);
    elements = elements.subspan(count * Stride);

    for (size_t g = 0; g < group_count; ++g)
      groups[g] = Columns<Stride>(&block[(1 + g * kGroup) * Stride]);
    for (size_t column = 0; column < Stride; ++column) {
      uint8_t* const header = out;
      const size_t header_size = (group_count + 3) / 4;
      out += header_size;
      uint32_t widths = 0;
      for (size_t g = 0; g < group_count; ++g)
        widths |= static_cast<uint32_t>(AddGroup(groups[g][column], out)) << 2 * g;
      for (size_t i = 0; i < header_size; ++i) header[i] = widths >> 8 * i;
    }
  }
  return out;
}

}  // namespace

size_t EncodeAttributes(std::span<const std::byte> elements, size_t stride, uint8_t* out) {
  *out = kVersionZero;
  uint8_t* const tail = (stride == 4   ? AddBlocks<4>
                         : stride == 8 ? AddBlocks<8>
                                       : AddBlocks<12>)(elements, out + 1);
  std::memset(tail, 0, kTail - stride);
  std::memcpy(tail + kTail - stride, elements.data(), stride);
  return tail + kTail - out;
}

}  // namespace citygen
