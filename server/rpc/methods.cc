#include "server/rpc/methods.h"

#include "core/base/status_macros.h"
#include "server/rpc/handlers.h"

namespace citygen::server {
namespace {

// More than any valid id has.
constexpr size_t kMaxLoggedBytes = 200;

template <typename Request>
absl::Status Run(const Exchange& exchange, Subject& subject, const std::function<void()>& again) {
  Request request;
  if (!request.ParseFromString(exchange.call->request())) {
    return absl::InvalidArgumentError("the request is not a valid " + request.GetTypeName());
  }
  if constexpr (requires { request.request_id(); }) {
    subject.request_id = request.request_id().substr(0, kMaxLoggedBytes);
  }
  if constexpr (requires { request.city_id(); }) {
    subject.city = request.city_id().substr(0, kMaxLoggedBytes);
    // The built-in materials are no city's.
    if (!std::is_same_v<Request, v1::GetMaterialsRequest> || !request.city_id().empty()) {
      RETURN_IF_ERROR(exchange.caller.Require(Role::kViewer, request.city_id()));
    }
    ASSIGN_OR_RETURN(const bool put_off, exchange.cities.PutOff(request.city_id(), again));
    if (put_off) return absl::OkStatus();
  }
  return Handle(exchange, request);
}

constexpr Method kMethods[] = {
    {"CreateCity", Role::kEditor, Pace::kSlow, Run<v1::CreateCityRequest>},
    {"GetCity", Role::kViewer, Pace::kSlow, Run<v1::GetCityRequest>},
    {"ListCities", Role::kViewer, Pace::kQuick, Run<v1::ListCitiesRequest>},
    {"DeleteCity", Role::kAdmin, Pace::kQuick, Run<v1::DeleteCityRequest>},
    {"ApplyEdits", Role::kEditor, Pace::kQuick, Run<v1::ApplyEditsRequest>},
    {"MoveNode", Role::kEditor, Pace::kQuick, Run<v1::MoveNodeRequest>},
    {"SetCellParams", Role::kEditor, Pace::kQuick, Run<v1::SetCellParamsRequest>},
    {"Undo", Role::kEditor, Pace::kQuick, Run<v1::UndoRequest>},
    {"Redo", Role::kEditor, Pace::kQuick, Run<v1::RedoRequest>},
    {"WatchCity", Role::kViewer, Pace::kWatch, Run<v1::WatchCityRequest>},
    {"UpdateViewport", Role::kViewer, Pace::kSlow, Run<v1::UpdateViewportRequest>},
    {"UpdatePresence", Role::kViewer, Pace::kQuick, Run<v1::UpdatePresenceRequest>},
    {"GetCellPlan", Role::kViewer, Pace::kSlow, Run<v1::GetCellPlanRequest>},
    {"GetRoadPlan", Role::kViewer, Pace::kQuick, Run<v1::GetRoadPlanRequest>},
    {"Pick", Role::kViewer, Pace::kSlow, Run<v1::PickRequest>},
    {"ListPresets", Role::kViewer, Pace::kQuick, Run<v1::ListPresetsRequest>},
    {"GetMaterials", Role::kViewer, Pace::kSlow, Run<v1::GetMaterialsRequest>},
    {"GetServerInfo", Role::kViewer, Pace::kQuick, Run<v1::GetServerInfoRequest>},
    {"UploadAsset", Role::kEditor, Pace::kSlow, Run<v1::UploadAssetRequest>},
    {"DownloadAsset", Role::kViewer, Pace::kTransfer, Run<v1::DownloadAssetRequest>},
    {"ExportCity", Role::kViewer, Pace::kTransfer, Run<v1::ExportCityRequest>},
};

}  // namespace

const Method* FindMethod(std::string_view name) {
  const Method* found = std::ranges::find(kMethods, name, &Method::name);
  return found == std::end(kMethods) ? nullptr : found;
}

}  // namespace citygen::server
