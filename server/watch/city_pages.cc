#include "server/watch/city_pages.h"

namespace citygen::server {

CityPages::CityPages(Context& context, const Version& first)
    : limits_(context.settings.limits),
      pool_(context.settings.threads),
      pager_(pool_, context.chunk_cache),
      strand_(std::make_shared<Strand>(context.cities)),
      newest_{first.revision, Open(first.model)} {}

void CityPages::Foresee(const Version* version) {
  Edition edition;
  if (version != nullptr) edition = {version->revision, Open(version->model)};
  const std::lock_guard lock(mutex_);
  std::swap(coming_, edition);
}

void CityPages::Offer(const Version& version, std::optional<Clock::time_point> edited) {
  Edition edition;  // The last is freed after the lock.
  const std::lock_guard lock(mutex_);
  std::swap(coming_, edition);
  if (edition.revision != version.revision) edition = {version.revision, Open(version.model)};
  edition.edited = edited;
  std::swap(newest_, edition);
}

std::shared_ptr<const RevisionPages> CityPages::coming() const {
  const std::lock_guard lock(mutex_);
  return coming_.atlas;
}

CityPages::Edition CityPages::newest() const {
  const std::lock_guard lock(mutex_);
  return newest_;
}

absl::StatusOr<std::vector<PageRef>> CityPages::PagesIn(const RevisionPages& atlas,
                                                        const Viewport& viewport,
                                                        bool debug_layers) const {
  auto pages = atlas.PagesIn(viewport, limits_.view_cells, debug_layers);
  if (!absl::IsResourceExhausted(pages.status())) return pages;
  return LimitError(limits_, &Limits::view_cells, std::string(pages.status().message()));
}

}  // namespace citygen::server
