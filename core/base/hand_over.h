// Tells ThreadSanitizer that a library which it cannot see into, such as TBB or gRPC, passes work
// from one thread to another. In other builds these do nothing.

#pragma once

extern "C" {
__attribute__((weak)) void __tsan_release(void* address);
__attribute__((weak)) void __tsan_acquire(void* address);
}

namespace citygen {

template <typename T>
T* HandOver(T* thing) {
  if (__tsan_release != nullptr) __tsan_release(thing);
  return thing;
}

// What a thread did before it handed `thing` over has happened.
template <typename T>
T* TakeOver(T* thing) {
  if (__tsan_acquire != nullptr) __tsan_acquire(thing);
  return thing;
}

}  // namespace citygen
