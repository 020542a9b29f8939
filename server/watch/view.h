// What a watcher asks to see, and the token with which it comes back.

#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "citygen/v1/chunk.pb.h"
#include "core/paging/viewport.h"
#include "server/store/store.h"
#include "server/watch/chunk_hashes.h"

namespace citygen::v1 {
class WatchCityRequest;
}

namespace citygen::server {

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

// The token's revision, if it is for this city and view and this version of the generator.
std::optional<uint64_t> ResumeRevision(const std::string& token, CityKey city, const View& view);

}  // namespace citygen::server
