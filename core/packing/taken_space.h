// The space that is taken: a bit for each box of a 3D grid, read 64 boxes of a row at a time.

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace citygen {

// The lowest `count` bits; all or none for a count beyond those.
constexpr uint64_t LowBits(int count) {
  return count <= 0 ? 0 : ~uint64_t{0} >> (64 - std::min(count, 64));
}

// Rows may be read from 64 squares west of the space to 128 east of it, where nothing is taken.
class TakenSpace {
 public:
  TakenSpace(int width, int height, int layers)
      : width_(width),
        height_(height),
        layers_(layers),
        stride_(width / 64 + 5),
        words_(static_cast<size_t>(height) * layers * stride_) {}

  int width() const { return width_; }
  int height() const { return height_; }
  int layers() const { return layers_; }

  // Bit i says whether the box at x + i is taken.
  uint64_t Read(int x, int y, int layer) const {
    const uint64_t* word = &words_[WordOf(x, y, layer)];
    return word[0] >> (x & 63) | word[1] << 1 << (63 - (x & 63));
  }

  // Bit i says whether any of the `length` boxes from x + i on is. `length` is at most 64.
  uint64_t ReadAny(int x, int y, int layer, int length) const {
    uint64_t near = Read(x, y, layer);
    uint64_t far = Read(x + 64, y, layer);
    for (int covered = 1; covered < length;) {
      const int step = std::min(covered, length - covered);
      near |= near >> step | far << (64 - step);
      far |= far >> step;
      covered += step;
    }
    return near;
  }

  void Take(int x, int y, int layer, int length) {
    for (; length > 0; x += 64, length -= 64) {
      uint64_t* word = &words_[WordOf(x, y, layer)];
      word[0] |= LowBits(length) << (x & 63);
      word[1] |= LowBits(length) >> 1 >> (63 - (x & 63));
    }
  }

 private:
  size_t WordOf(int x, int y, int layer) const {
    return (static_cast<size_t>(y) * layers_ + layer) * stride_ + ((x + 64) >> 6);
  }

  int width_;
  int height_;
  int layers_;
  size_t stride_;
  std::vector<uint64_t> words_;
};

}  // namespace citygen
