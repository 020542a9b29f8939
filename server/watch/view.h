// What a watcher asks to see, and the token with which it comes back.

#pragma once

#include <compare>
#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "citygen/v1/chunk.pb.h"
#include "core/paging/viewport.h"
#include "server/store/store.h"

namespace citygen::v1 {
class WatchCityRequest;
}

namespace citygen::server {

// One bit for each v1::Layer.
using LayerSet = uint32_t;

struct View {
  LayerSet layers = 0;
  bool compact = false;
  bool whole = false;  // Neither a viewport nor the document alone.

  static absl::StatusOr<View> Of(const v1::WatchCityRequest& request);

  v1::Encoding encoding() const { return compact ? v1::ENCODING_COMPACT : v1::ENCODING_PLAIN; }

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the comparison with 0 for a pointer.
  friend auto operator<=>(const View&, const View&) = default;
};

bool HasDebugLayers(LayerSet layers);

v1::Window WindowOf(const Box& box);

// What of a sound viewport lies right at its centre.
absl::StatusOr<Viewport> GlimpseOf(v1::Viewport viewport);

std::string ResumeToken(CityKey city, const View& view, uint64_t revision);

// The revision that a watcher says it has; 0 for none. A token counts only if it is for this city
// and view and this version of the generator.
uint64_t HeldRevision(const v1::WatchCityRequest& request, CityKey city);

}  // namespace citygen::server
