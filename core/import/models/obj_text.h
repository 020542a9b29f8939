// The text of OBJ and MTL files, as programs really write it.

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/geometry/vec.h"

namespace citygen {

// Gives each statement as its keyword, in lower case, and the rest. Comments are left out, and a
// line that ends in a backslash is joined to the next.
void ForEachStatement(std::string_view text,
                      absl::FunctionRef<void(const std::string&, std::string_view)> take);

std::string_view WithoutQuotes(std::string_view name);

struct MtlMaterial {
  struct Map {
    std::string file;
    Vec2 scale = {1, 1};
    Vec2 offset;
  };

  std::string name;
  Vec3 colour = {0.6, 0.6, 0.6};
  double opacity = 1;
  Map picture;
  Map mask;
};

void ReadMtl(std::string_view text, std::vector<MtlMaterial>& materials);

}  // namespace citygen
