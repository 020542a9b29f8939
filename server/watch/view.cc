#include "server/watch/view.h"

#include <algorithm>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "citygen/v1/watch.pb.h"
#include "core/base/status_macros.h"
#include "core/generator/city_build.h"

namespace citygen::server {
namespace {

constexpr LayerSet kDebugLayers =
    1U << v1::LAYER_DEBUG_BLOCKS | 1U << v1::LAYER_DEBUG_LOTS | 1U << v1::LAYER_DEBUG_ROAD_SAMPLES;
constexpr LayerSet kPlacingLayers = 1U << v1::LAYER_BUILDINGS | 1U << v1::LAYER_DETAILS;
static_assert(v1::Layer_MAX < 32);

}  // namespace

absl::StatusOr<View> View::Of(const v1::WatchCityRequest& request) {
  if (!v1::Encoding_IsValid(request.encoding())) {
    return absl::InvalidArgumentError("encoding must be ENCODING_PLAIN or ENCODING_COMPACT");
  }
  if (request.document_only() &&
      (!request.layers().empty() || !request.held_chunks().empty() || request.has_viewport())) {
    return absl::InvalidArgumentError("document_only excludes layers, held_chunks and viewport");
  }
  View view{.compact = request.encoding() == v1::ENCODING_COMPACT,
            .whole = !request.document_only() && !request.has_viewport()};
  for (const int layer : request.layers()) {
    if (layer == v1::LAYER_PROTOTYPES) {
      return absl::InvalidArgumentError(
          "layers has LAYER_PROTOTYPES, which come with the chunks that need them");
    }
    if (layer == v1::LAYER_UNSPECIFIED || !v1::Layer_IsValid(layer)) {
      return absl::InvalidArgumentError(absl::StrCat("layers has ", layer, ", which is no layer"));
    }
    view.layers |= 1U << layer;
  }
  if (request.layers().empty() && !request.document_only()) view.layers = ~kDebugLayers;
  if ((view.layers & kPlacingLayers) != 0) view.layers |= 1U << v1::LAYER_PROTOTYPES;
  return view;
}

bool HasDebugLayers(LayerSet layers) { return (layers & kDebugLayers) != 0; }

v1::Window WindowOf(const Box& box) {
  v1::Window window;
  window.set_min_x(box.min.x);
  window.set_min_y(box.min.y);
  window.set_max_x(box.max.x);
  window.set_max_y(box.max.y);
  return window;
}

absl::StatusOr<Viewport> GlimpseOf(v1::Viewport viewport) {
  constexpr double kMetres = 1;
  if (viewport.has_eye()) {
    viewport.set_radius(viewport.radius() > 0 ? std::min(viewport.radius(), kMetres) : kMetres);
    return Viewport::From(viewport);
  }
  ASSIGN_OR_RETURN(const Box window, CheckWindow(viewport.window()));
  const Box middle = Common(window, Box{window.centre(), window.centre()}.Grown(kMetres));
  *viewport.mutable_window() = WindowOf(middle);
  return Viewport::From(viewport);
}

std::string ResumeToken(CityKey city, const View& view, uint64_t revision) {
  return absl::StrCat(absl::Hex(static_cast<int64_t>(city)), ".", kGeneratorVersion, ".",
                      absl::Hex(view.layers), view.compact ? ".c" : ".p", view.whole ? "." : "v.",
                      revision);
}

uint64_t HeldRevision(const v1::WatchCityRequest& request, CityKey city) {
  const absl::StatusOr<View> view = View::Of(request);
  const std::string& token = request.resume_token();
  uint64_t revision = 0;
  const bool fits = view.ok() && absl::SimpleAtoi(token.substr(token.rfind('.') + 1), &revision) &&
                    token == ResumeToken(city, *view, revision);
  return fits ? revision : request.resume_revision();
}

}  // namespace citygen::server
