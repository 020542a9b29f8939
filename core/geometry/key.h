// Keyed hashing: the source of all randomness, and the identity of cached results.
//
// A random number is a function of what is being decided, never of how many were drawn before it,
// so an edit in one place leaves the choices elsewhere as they were:
//
//   const double length = key.With("length").Deviate(70, 0.1);

#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <type_traits>

#include "core/geometry/vec.h"

namespace citygen {

class Key {
 public:
  constexpr Key() = default;
  constexpr explicit Key(uint64_t seed) : value_(Mix(seed)) {}

  template <std::integral T>
  constexpr Key With(T part) const {
    return Key(value_ ^ (static_cast<uint64_t>(part) * 0xd6e8feb86659fd93));
  }
  constexpr Key With(Key part) const { return With(part.value_); }
  constexpr Key With(double part) const { return With(std::bit_cast<uint64_t>(part + 0.0)); }
  constexpr Key With(Vec2 part) const { return With(part.x).With(part.y); }

  // For a literal that names a decision.
  template <size_t N>
  constexpr Key With(const char (&name)[N]) const {
    uint64_t sum = 0;
#pragma GCC unroll 32
    for (size_t i = 0; i + 1 < N; ++i) sum = sum * 131 + name[i];
    return With(sum);
  }

  Key WithBytes(std::string_view bytes) const;

  // The elements must have no padding.
  template <typename Range>
  Key WithArray(const Range& range) const {
    const auto bytes = std::as_bytes(std::span(range));
    return WithBytes({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  }

  constexpr uint64_t value() const { return value_; }

  // In [0, 1).
  constexpr double Uniform() const { return static_cast<int64_t>(value_ >> 11) * 0x1p-53; }
  constexpr double Uniform(double low, double high) const { return Lerp(low, high, Uniform()); }
  constexpr bool Chance(double probability) const { return Uniform() < probability; }

  // In [0, count).
  constexpr int Below(size_t count) const { return static_cast<int>((value_ >> 32) * count >> 32); }

  // Evenly from value (1 - deviance / 2) to value (1 + deviance / 2).
  constexpr double Deviate(double value, double deviance) const {
    return value * (1 + deviance * (Uniform() - 0.5));
  }

  // With mean 0 and standard deviation 1.
  double Normal() const;

  friend constexpr auto operator<=>(Key, Key) = default;

 private:
  // The finaliser of SplitMix64.
  static constexpr uint64_t Mix(uint64_t x) {
    x += 0x9e3779b97f4a7c15;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
  }

  uint64_t value_ = 0;
};

}  // namespace citygen
