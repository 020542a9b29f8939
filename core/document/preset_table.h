#pragma once

#include <span>

namespace citygen {

struct PresetText {
  const char* name;
  const char* params;  // A CellParams in Protobuf's text format.
};

// The first sets every field; the others say how they differ from it.
std::span<const PresetText> PresetTable();

}  // namespace citygen
