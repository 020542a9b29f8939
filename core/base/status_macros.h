// Early returns for absl::Status, which this Abseil does not provide.

#pragma once

#include <utility>

#include "absl/status/statusor.h"

#define RETURN_IF_ERROR(expression)                                   \
  do {                                                                \
    if (absl::Status error = (expression); !error.ok()) return error; \
  } while (false)

#define CITYGEN_JOIN_TOKENS(a, b) a##b
#define CITYGEN_JOIN(a, b) CITYGEN_JOIN_TOKENS(a, b)

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define ASSIGN_OR_RETURN(target, expression)           \
  auto CITYGEN_JOIN(result_, __LINE__) = (expression); \
  if (!CITYGEN_JOIN(result_, __LINE__).ok()) {         \
    return CITYGEN_JOIN(result_, __LINE__).status();   \
  }                                                    \
  target = *std::move(CITYGEN_JOIN(result_, __LINE__))
// NOLINTEND(bugprone-macro-parentheses)
