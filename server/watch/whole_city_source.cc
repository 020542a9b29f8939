#include "server/watch/whole_city_source.h"

#include <utility>

namespace citygen::server {

WholeCitySource::WholeCitySource(Context& context, std::shared_ptr<const Rebuilder> rebuilder,
                                 const View& view, Position position, uint64_t revision)
    : context_(context),
      rebuilder_(std::move(rebuilder)),
      view_(view),
      position_(std::move(position)),
      wanted_(revision) {}

bool WholeCitySource::Due() const { return Wanted() != nullptr; }

void WholeCitySource::Post(std::function<void()> task) {
  // A first update may have a whole city to encode.
  (first_ ? context_.slow : context_.delivery).Post(std::move(task));
}

absl::StatusOr<UpdatePtr> WholeCitySource::Next() {
  const BuiltRevisionPtr frame = Wanted();
  if (!frame) return std::make_shared<Update>();
  before_ = std::exchange(position_, {frame->chunks.listing(), frame->revision});
  wanted_ = frame->revision + 1;
  first_ = false;
  return frame->UpdateFrom(before_, view_, context_.metrics);
}

UpdatePtr WholeCitySource::CutShort(const Update& update, size_t sent) {
  if (!Due()) return nullptr;
  const std::vector<Update::Part>& parts = update.parts;
  size_t end = sent;
  while (end > 0 && end < parts.size() && parts[end - 1].continues) ++end;
  auto rest = std::make_shared<Update>();
  rest->parts.assign(parts.begin() + static_cast<ptrdiff_t>(sent),
                     parts.begin() + static_cast<ptrdiff_t>(end));
  rest->commits = end == parts.size();
  if (rest->commits) return rest;

  position_ = before_;
  first_ = position_.revision == 0;
  if (end == 0) return rest;
  std::vector<ChunkHashes::Entry> completed;
  std::vector<std::string> removed;
  for (size_t i = 0; i < end; ++i) {
    completed.insert(completed.end(), parts[i].completed.begin(), parts[i].completed.end());
    removed.insert(removed.end(), parts[i].removed.begin(), parts[i].removed.end());
  }
  position_.chunks =
      (before_.chunks ? before_.chunks : ChunkHashes::Empty())->With(completed, removed);
  return rest;
}

BuiltRevisionPtr WholeCitySource::Wanted() const {
  BuiltRevisionPtr frame = rebuilder_->newest();
  const bool usable = frame && (frame->debug_layers || !HasDebugLayers(view_.layers));
  return usable && frame->revision >= wanted_ ? frame : nullptr;
}

}  // namespace citygen::server
