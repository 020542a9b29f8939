#pragma once

#include <utility>

#include "absl/status/status.h"

#define CITYGEN_RETURN_IF_ERROR(expression)                                 \
  do {                                                                      \
    if (absl::Status failure = (expression); !failure.ok()) return failure; \
  } while (false)

// Declares `name` as the value of an absl::StatusOr, or returns its error.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define CITYGEN_ASSIGN_OR_RETURN(name, expression) \
  auto name##_or = (expression);                   \
  if (!name##_or.ok()) return name##_or.status();  \
  auto& name = *name##_or
// NOLINTEND(bugprone-macro-parentheses)
