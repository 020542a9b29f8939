#include "server/session/atlases.h"

namespace citygen::server {

Atlases::Atlases(Context& context, const Version& first)
    : limits_(context.settings.limits),
      pool_(context.settings.threads),
      pager_(pool_, context.chunk_cache),
      strand_(std::make_shared<Strand>(context.cities)),
      newest_{first.revision, Open(first.model)} {}

void Atlases::Offer(const Version& version, std::optional<Clock::time_point> edited) {
  Edition edition = {version.revision, Open(version.model), edited};
  const std::lock_guard lock(mutex_);
  std::swap(newest_, edition);
}

Atlases::Edition Atlases::newest() const {
  const std::lock_guard lock(mutex_);
  return newest_;
}

absl::StatusOr<std::vector<PageRef>> Atlases::PagesIn(const Atlas& atlas, const Viewport& viewport,
                                                      bool debug_layers) const {
  auto pages = atlas.PagesIn(viewport, limits_.view_cells, debug_layers);
  if (!absl::IsResourceExhausted(pages.status())) return pages;
  return LimitError(limits_, &Limits::view_cells, std::string(pages.status().message()));
}

}  // namespace citygen::server
