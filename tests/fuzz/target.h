// Readers of bytes that may come from anywhere. libFuzzer drives them in tests/fuzz/run, and
// targets_test.cc gives each its seeds, cut short and damaged.

#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace citygen::fuzz {

struct Target {
  std::string_view name;
  // Each is accepted.
  std::vector<std::string> (*seeds)();
  // Whether the bytes were accepted. It aborts if the reader breaks a promise.
  bool (*read)(std::string_view bytes);
};

extern const Target kFrames;
extern const Target kTextMap;
extern const Target kHeightMap;
extern const Target kSnapshot;
extern const Target kJournal;
extern const Target kEdits;

inline const std::vector<const Target*>& Targets() {
  static const std::vector all = {&kFrames, &kTextMap, &kHeightMap, &kSnapshot, &kJournal, &kEdits};
  return all;
}

void Require(bool holds, const char* promise);

}  // namespace citygen::fuzz
