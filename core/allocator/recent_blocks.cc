// Hands a thread the block that it freed last, which is still in its processor's cache.
//
// mimalloc first works through the other free blocks of a page. A stage makes and drops thousands
// of short vectors, and each of those would start with a miss.

#include <mimalloc.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <new>

namespace citygen {
namespace {

constexpr size_t kLargest = 32768;  // Bytes.
// A stack has room for the greater of these.
constexpr size_t kLeastInClass = 8;
constexpr size_t kBytesInClass = 16384;

// The classes are mimalloc's own: steps of 16 bytes up to 128, then four to each doubling.
constexpr size_t ClassOf(size_t size) {
  const size_t last = size - (size > 0);
  const int shift = std::bit_width(last | 64) - 3;
  return 4 * (shift - 4) + (last >> shift);
}
constexpr size_t SizeOf(size_t size_class) {
  return size_class < 8 ? 16 * (size_class + 1) : (size_class % 4 + 5) << (size_class / 4 + 3);
}
static_assert(SizeOf(ClassOf(0)) == 16 && SizeOf(ClassOf(128)) == 128 &&
              SizeOf(ClassOf(129)) == 160 && SizeOf(ClassOf(kLargest)) == kLargest);

// Linked through the first word of each block.
struct Stack {
  void* top = nullptr;
  uint32_t room = 0;  // None before a thread's first allocation, nor once it is ending.
};

constinit thread_local std::array<Stack, ClassOf(kLargest) + 1> stacks;
constinit thread_local bool opened = false;

void* Pop(Stack& stack) {
  void* const block = stack.top;
  stack.top = *static_cast<void**>(block);
  ++stack.room;
  return block;
}

struct OpenStacks {
  OpenStacks() {
    opened = true;
    for (size_t i = 0; i < stacks.size(); ++i)
      stacks[i].room = std::max(kLeastInClass, kBytesInClass / SizeOf(i));
  }
  ~OpenStacks() {
    for (Stack& stack : stacks) {
      while (stack.top != nullptr) mi_free(Pop(stack));
      stack.room = 0;
    }
  }
};

void* Allocate(size_t size) {
  if (size > kLargest) return mi_new(size);
  const size_t size_class = ClassOf(size);
  if (Stack& stack = stacks[size_class]; stack.top != nullptr) return Pop(stack);
  if (!opened) {
    thread_local const OpenStacks kOpen;
  }
  return mi_new(SizeOf(size_class));
}

// The block must have room for any size of its class.
void Release(void* block, size_t size) {
  if (size > kLargest || block == nullptr) return mi_free(block);
  Stack& stack = stacks[ClassOf(size)];
  if (stack.room == 0) return mi_free(block);
  *static_cast<void**>(block) = stack.top;
  stack.top = block;
  --stack.room;
}

// A block from another form of `new` may be of any size.
void Release(void* block) {
  const size_t size = mi_usable_size(block);
  size > kLargest || size != SizeOf(ClassOf(size)) ? mi_free(block) : Release(block, size);
}

}  // namespace
}  // namespace citygen

void* operator new(size_t size) { return citygen::Allocate(size); }
void operator delete(void* block) noexcept { citygen::Release(block); }
void operator delete(void* block, size_t size) noexcept { citygen::Release(block, size); }

// Its blocks, too, come back with their size.
void* operator new(size_t size, const std::nothrow_t&) noexcept {
  return mi_new_nothrow(size > citygen::kLargest ? size : citygen::SizeOf(citygen::ClassOf(size)));
}
