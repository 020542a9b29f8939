#include "core/base/status_macros.h"
#include "core/document/asset_refs.h"
#include "core/formats/export.h"
#include "core/paging/viewport.h"
#include "core/paging/window_build.h"
#include "server/resources/estimates.h"
#include "server/rpc/handlers.h"

namespace citygen::server {
namespace {

constexpr size_t kFilePartBytes = 512 << 10;

// Streams bytes that come in pieces of any size as full messages. `Response` has a field `data`.
template <typename Response>
class FileStream {
 public:
  // Every message has the fields of `header`.
  FileStream(const Exchange& exchange, Response header)
      : exchange_(exchange), message_(std::move(header)) {}

  absl::Status Write(std::string_view bytes) {
    std::string& data = *message_.mutable_data();
    while (data.size() + bytes.size() > kFilePartBytes) {
      const size_t room = kFilePartBytes - data.size();
      data += bytes.substr(0, room);
      bytes.remove_prefix(room);
      RETURN_IF_ERROR(exchange_.Send(message_));
      data.clear();
    }
    data += bytes;
    return absl::OkStatus();
  }

  absl::Status Finish() {
    exchange_.call->Finish(exchange_.Send(message_));
    return absl::OkStatus();
  }

 private:
  const Exchange& exchange_;
  Response message_;
};

// `place` is to be kept while the result is written.
absl::StatusOr<std::shared_ptr<const CityBuild>> BuildToExport(const Exchange& exchange,
                                                               const CityModel& model,
                                                               const v1::ExportOptions& options,
                                                               Quota::Place& place) {
  uint64_t bytes = 0;
  if (options.has_window()) {
    ASSIGN_OR_RETURN(const Box window, CheckWindow(options.window()));
    ASSIGN_OR_RETURN(const uint64_t buildings, EstimateWindow(model, window));
    ASSIGN_OR_RETURN(place, exchange.context.exported_buildings.Take(buildings));
    bytes = GeometryBytes(model, window);
  } else {
    bytes = GeometryBytes(model);
  }
  Job& job = exchange.job;
  // It keeps every mesh, and the writer has copies of some.
  RETURN_IF_ERROR(job.Reserve(2 * bytes));
  const ThreadPool pool(exchange.context.settings.threads, job.queue().HelperObserver());
  return BuildForExport(model, options, pool, {.cancel = &job.stopped()});
}

}  // namespace

absl::Status Handle(const Exchange& exchange, v1::UploadAssetRequest& request) {
  ASSIGN_OR_RETURN(
      const Assets::Progress progress,
      exchange.context.assets.Upload({exchange.caller.author, request.sha256(), request.size(),
                                      request.offset(), request.data()}));
  v1::UploadAssetResponse response;
  response.set_received(progress.received);
  response.set_complete(progress.complete);
  return exchange.Reply(response);
}

absl::Status Handle(const Exchange& exchange, v1::DownloadAssetRequest& request) {
  ASSIGN_OR_RETURN(const SessionPtr session,
                   exchange.OpenToRead(request.city_id(), request.revision()));
  ASSIGN_OR_RETURN(const Version version, session->At(request.revision(), exchange.job));
  const std::vector<v1::AssetRef> refs = ListAssetRefs(version.model.settings());
  const auto ref = std::ranges::find(refs, request.sha256(), &v1::AssetRef::sha256);
  if (ref == refs.end()) return absl::NotFoundError("the city names no asset with that sha256");
  RETURN_IF_ERROR(exchange.job.Reserve(exchange.context.assets.StoredBytes(*ref)));
  ASSIGN_OR_RETURN(const auto bytes, exchange.context.assets.Read(*ref));
  v1::DownloadAssetResponse header;
  header.set_size(bytes->size());
  FileStream stream(exchange, header);
  RETURN_IF_ERROR(stream.Write(*bytes));
  return stream.Finish();
}

absl::Status Handle(const Exchange& exchange, v1::ExportCityRequest& request) {
  ASSIGN_OR_RETURN(const SessionPtr session,
                   exchange.OpenToRead(request.city_id(), request.revision()));
  RETURN_IF_ERROR(FindFormat(request.options()).status());
  ASSIGN_OR_RETURN(const Version version, session->At(request.revision(), exchange.job));
  Quota::Place place;
  ASSIGN_OR_RETURN(const auto build,
                   BuildToExport(exchange, version.model, request.options(), place));
  v1::ExportCityResponse header;
  header.set_revision(version.revision);
  FileStream stream(exchange, header);
  RETURN_IF_ERROR(ExportStream(*build, exchange.context.assets, request.options(),
                               [&](std::string_view bytes) { return stream.Write(bytes); }));
  // Before the caller hears of the end, and so can ask for its next window.
  place.reset();
  return stream.Finish();
}

}  // namespace citygen::server
