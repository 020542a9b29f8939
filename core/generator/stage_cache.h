// Runs a stage only if what it is given differs from last time.
//
// A stage is a function that captures nothing, and its key is made of the keys of its arguments. So
// nothing that it reads can be missing from its key.

#pragma once

#include <memory>
#include <type_traits>

#include "core/generator/job.h"
#include "core/records/cached.h"
#include "google/protobuf/message_lite.h"

namespace citygen {

// An argument that is too large to hash at each use.
template <typename T>
struct Keyed {
  Key key;
  const T& value;

  const T& operator*() const { return value; }
};

template <std::derived_from<google::protobuf::MessageLite> Message>
Keyed<Message> WithKey(const Message& message) {
  return {Key().WithBytes(message.SerializeAsString()), message};
}

// For a number, a point or a key, the argument itself is hashed.
template <typename Argument>
Key WithArgument(Key key, const Argument& argument) {
  if constexpr (requires { argument.key(); }) {
    return key.With(argument.key());
  } else if constexpr (requires { argument.key; }) {
    return key.With(argument.key);
  } else {
    return key.With(argument);
  }
}

template <typename Argument>
const auto& ValueOf(const Argument& argument) {
  if constexpr (requires { *argument; }) {
    return *argument;
  } else {
    return argument;
  }
}

// `old` if it was made of the same arguments, and else what `make` makes of them.
template <typename T, typename Make, typename... Arguments>
Cached<T> RunStage(Job& job, Stage stage, const Cached<T>& old, Make make,
                   const Arguments&... arguments) {
  static_assert(std::is_empty_v<Make> || std::is_pointer_v<Make>, "pass it what it captures");
  Key key;
  ((key = WithArgument(key, arguments)), ...);
  if (old.value && old.key == key) return old;
  return {key,
          std::make_shared<const T>(job.Run(stage, [&] { return make(ValueOf(arguments)...); }))};
}

}  // namespace citygen
