#include "server/rpc/methods.h"

#include <google/protobuf/unknown_field_set.h>

#include "core/base/status_macros.h"
#include "server/rpc/handlers.h"

namespace citygen::server {
namespace {

// More than any valid id has.
constexpr size_t kMaxLoggedBytes = 200;

template <typename Request>
absl::Status Run(const Exchange& exchange, Subject& subject) {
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
  }
  return Handle(exchange, request);
}

template <typename Request>
constexpr Method MethodFor(std::string_view name, Role role, Pace pace) {
  int city_field = 0;
  if constexpr (requires { Request::kCityIdFieldNumber; }) city_field = Request::kCityIdFieldNumber;
  return {name, role, pace, Run<Request>, city_field};
}

constexpr Method kMethods[] = {
    MethodFor<v1::CreateCityRequest>("CreateCity", Role::kEditor, Pace::kSlow),
    MethodFor<v1::GetCityRequest>("GetCity", Role::kViewer, Pace::kSlow),
    MethodFor<v1::ListCitiesRequest>("ListCities", Role::kViewer, Pace::kQuick),
    MethodFor<v1::DeleteCityRequest>("DeleteCity", Role::kAdmin, Pace::kQuick),
    MethodFor<v1::ApplyEditsRequest>("ApplyEdits", Role::kEditor, Pace::kQuick),
    MethodFor<v1::MoveNodeRequest>("MoveNode", Role::kEditor, Pace::kQuick),
    MethodFor<v1::SetCellParamsRequest>("SetCellParams", Role::kEditor, Pace::kQuick),
    MethodFor<v1::UndoRequest>("Undo", Role::kEditor, Pace::kQuick),
    MethodFor<v1::RedoRequest>("Redo", Role::kEditor, Pace::kQuick),
    MethodFor<v1::WatchCityRequest>("WatchCity", Role::kViewer, Pace::kWatch),
    MethodFor<v1::UpdateViewportRequest>("UpdateViewport", Role::kViewer, Pace::kSlow),
    MethodFor<v1::UpdatePresenceRequest>("UpdatePresence", Role::kViewer, Pace::kQuick),
    MethodFor<v1::GetCellPlanRequest>("GetCellPlan", Role::kViewer, Pace::kSlow),
    MethodFor<v1::GetRoadPlanRequest>("GetRoadPlan", Role::kViewer, Pace::kQuick),
    MethodFor<v1::PickRequest>("Pick", Role::kViewer, Pace::kSlow),
    MethodFor<v1::ListPresetsRequest>("ListPresets", Role::kViewer, Pace::kQuick),
    MethodFor<v1::GetMaterialsRequest>("GetMaterials", Role::kViewer, Pace::kSlow),
    MethodFor<v1::GetServerInfoRequest>("GetServerInfo", Role::kViewer, Pace::kQuick),
    MethodFor<v1::UploadAssetRequest>("UploadAsset", Role::kEditor, Pace::kSlow),
    MethodFor<v1::DownloadAssetRequest>("DownloadAsset", Role::kViewer, Pace::kTransfer),
    MethodFor<v1::ExportCityRequest>("ExportCity", Role::kViewer, Pace::kTransfer),
};

}  // namespace

std::string Method::CityOf(const std::string& request) const {
  google::protobuf::UnknownFieldSet fields;
  if (city_field == 0 || !fields.ParseFromString(request)) return "";
  for (int i = fields.field_count(); i-- > 0;) {
    const google::protobuf::UnknownField& field = fields.field(i);
    if (field.number() == city_field &&
        field.type() == google::protobuf::UnknownField::TYPE_LENGTH_DELIMITED) {
      return field.length_delimited().substr(0, kMaxLoggedBytes);
    }
  }
  return "";
}

std::span<const Method> Methods() { return kMethods; }

const Method* FindMethod(std::string_view name) {
  const Method* found = std::ranges::find(kMethods, name, &Method::name);
  return found == std::end(kMethods) ? nullptr : found;
}

}  // namespace citygen::server
