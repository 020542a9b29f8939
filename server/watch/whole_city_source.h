// The source of a watcher of the whole city: from whatever it holds, straight to the newest frame.

#pragma once

#include <memory>

#include "server/watch/rebuilder.h"
#include "server/watch/update_source.h"

namespace citygen::server {

class WholeCitySource final : public UpdateSource {
 public:
  // Its first commit is of `revision` or later.
  WholeCitySource(Context& context, std::shared_ptr<const Rebuilder> rebuilder, const View& view,
                  Position position, uint64_t revision);

  bool Due() const override;
  bool Cheap() const override { return !first_; }
  void Post(std::function<void()> task) override;
  absl::StatusOr<UpdatePtr> Next() override;
  UpdatePtr CutShort(const Update& update, size_t sent) override;

 private:
  BuiltRevisionPtr Wanted() const;  // Null unless the newest is worth an update.

  Context& context_;
  const std::shared_ptr<const Rebuilder> rebuilder_;
  const View view_;
  Position before_;    // The last update.
  Position position_;  // After it.
  uint64_t wanted_;    // The least revision worth an update.
  bool first_ = true;
};

}  // namespace citygen::server
