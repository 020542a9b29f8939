#pragma once

#include <cstdint>

namespace citygen {

// Each kind has its own series, from 1.
enum class NodeId : uint64_t {};
enum class RoadId : uint64_t {};
enum class CellId : uint64_t {};

// What an endless city generates has ids from here to twice as much.
inline constexpr uint64_t kFirstGeneratedId = 100'000'000'000'000;

template <typename Id>
constexpr uint64_t Raw(Id id) {
  return static_cast<uint64_t>(id);
}

}  // namespace citygen
