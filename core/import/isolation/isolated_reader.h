// A function that reads files, and runs where reader_process.h says. Each is a constant at
// namespace scope, so that both processes know it by its name. Safe to call from any thread.

#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <tuple>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/base/status_macros.h"
#include "core/import/isolation/wire.h"

namespace citygen {
namespace isolation {

using Job = std::function<absl::StatusOr<std::string>(std::string_view, const AssetSource&)>;

void Register(const char* name, Job job);

bool RunsInChild(bool fragile);

// The job's result, or an error that names `file` if the child failed to give one.
absl::StatusOr<std::string> RunInChild(const char* name, std::string_view arguments,
                                       const v1::AssetRef& file, const AssetSource& assets);

}  // namespace isolation

template <typename Result, typename... Arguments>
class IsolatedReader {
 public:
  using Read = absl::StatusOr<Result> (*)(const Arguments&..., const AssetSource&);

  IsolatedReader(const char* name, Read read, bool fragile = false)
      : name_(name), read_(read), fragile_(fragile) {
    isolation::Register(name, [read](std::string_view bytes, const AssetSource& assets) {
      return std::apply([&](const auto&... given) { return Packed(read(given..., assets)); },
                        WireReader(bytes).Take<std::tuple<Arguments...>>());
    });
  }

  // `file` is the one to blame if the reader crashes or passes a limit; with no path, none is
  // named.
  absl::StatusOr<Result> operator()(const v1::AssetRef& file, const Arguments&... arguments,
                                    const AssetSource& assets) const {
    if (!isolation::RunsInChild(fragile_)) return read_(arguments..., assets);
    WireWriter request;
    request.Put(std::tuple<Arguments...>(arguments...));
    ASSIGN_OR_RETURN(const std::string bytes,
                     isolation::RunInChild(name_, request.bytes, file, assets));
    WireReader reply(bytes);
    auto result = reply.Take<Result>();
    if (!reply.whole()) return absl::InternalError("a reader's answer cannot be understood");
    return result;
  }

 private:
  static absl::StatusOr<std::string> Packed(const absl::StatusOr<Result>& result) {
    if (!result.ok()) return result.status();
    WireWriter reply;
    reply.Put(*result);
    return std::move(reply.bytes);
  }

  const char* name_;
  Read read_;
  bool fragile_;
};

}  // namespace citygen
