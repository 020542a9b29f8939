#pragma once

#include <memory>

#include "core/geometry/key.h"

namespace citygen {

// The result of a stage, with the key of all that the stage was given.
template <typename T>
struct Cached {
  Key key;
  std::shared_ptr<const T> value;

  const T& operator*() const { return *value; }
  const T* operator->() const { return value.get(); }
};

}  // namespace citygen
