// The calls of CityService. By the time that one runs, the caller is known to have its role in the
// request's city. A handler is the work of a job of that city, and so may be run again after a
// wait, with a fresh request to take from. If it returns OK it has ended the call, or has arranged
// that something will; an error ends the call.

#pragma once

#include "citygen/v1/city_service.pb.h"
#include "server/rpc/exchange.h"

namespace citygen::server {

// city_calls.cc
absl::Status Handle(const Exchange& exchange, v1::CreateCityRequest& request);
absl::Status Handle(const Exchange& exchange, v1::GetCityRequest& request);
absl::Status Handle(const Exchange& exchange, v1::ListCitiesRequest& request);
absl::Status Handle(const Exchange& exchange, v1::DeleteCityRequest& request);
absl::Status Handle(const Exchange& exchange, v1::WatchCityRequest& request);
absl::Status Handle(const Exchange& exchange, v1::UpdateViewportRequest& request);
absl::Status Handle(const Exchange& exchange, v1::UpdatePresenceRequest& request);

// edit_calls.cc
absl::Status Handle(const Exchange& exchange, v1::ApplyEditsRequest& request);
absl::Status Handle(const Exchange& exchange, v1::MoveNodeRequest& request);
absl::Status Handle(const Exchange& exchange, v1::SetCellParamsRequest& request);
absl::Status Handle(const Exchange& exchange, v1::UndoRequest& request);
absl::Status Handle(const Exchange& exchange, v1::RedoRequest& request);

// plan_calls.cc
absl::Status Handle(const Exchange& exchange, v1::GetCellPlanRequest& request);
absl::Status Handle(const Exchange& exchange, v1::GetRoadPlanRequest& request);
absl::Status Handle(const Exchange& exchange, v1::PickRequest& request);

// catalogue_calls.cc
absl::Status Handle(const Exchange& exchange, v1::ListPresetsRequest& request);
absl::Status Handle(const Exchange& exchange, v1::GetMaterialsRequest& request);
absl::Status Handle(const Exchange& exchange, v1::GetServerInfoRequest& request);

// file_calls.cc
absl::Status Handle(const Exchange& exchange, v1::UploadAssetRequest& request);
absl::Status Handle(const Exchange& exchange, v1::DownloadAssetRequest& request);
absl::Status Handle(const Exchange& exchange, v1::ExportCityRequest& request);

}  // namespace citygen::server
