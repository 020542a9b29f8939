// Invariants, stated where they are relied on.
//
// They are checked in every test, and in any program that starts with CITYGEN_ASSERT=1 in its
// environment. Otherwise each costs one branch, and its condition is not evaluated. Bad input is
// never an assertion's business: that gets an absl::Status.

#pragma once

namespace citygen::internal {

extern bool assertions_on;

// Says where on the standard error, and aborts.
[[noreturn]] void AssertionFailed(const char* condition, const char* file, int line);

}  // namespace citygen::internal

#define CITYGEN_ASSERT(...)                                                      \
  (__builtin_expect(::citygen::internal::assertions_on, false) && !(__VA_ARGS__) \
       ? ::citygen::internal::AssertionFailed(#__VA_ARGS__, __FILE__, __LINE__)  \
       : void())
