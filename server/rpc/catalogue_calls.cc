#include "core/base/status_macros.h"
#include "core/document/presets.h"
#include "core/models/model.h"
#include "server/rpc/handlers.h"

namespace citygen::server {
namespace {

// Paints and sends one material at a time, and holds no thread while the peer reads.
struct MaterialStream : std::enable_shared_from_this<MaterialStream> {
  explicit MaterialStream(const Exchange& exchange)
      : assets(exchange.context.assets),
        materials(exchange.materials),
        call(exchange.call),
        jobs(exchange.job.queue().shared_from_this()) {}

  void SendFrom(size_t index) {
    if (index == names.size()) return call->Finish(absl::OkStatus());
    const auto self = shared_from_this();
    jobs->Post(
        Lane::kSlowCalls, [self, index](Job&) { return self->Send(index); },
        [self](const absl::Status& status) {
          if (!status.ok()) self->call->Finish(status);
        });
  }

  absl::Status Send(size_t index) {
    const auto own = FindModelMaterial(city.models(), names[index]);
    const auto material = own ? own : materials.Find(names[index], city.settings(), assets);
    if (!material.ok()) return material.status();
    v1::GetMaterialsResponse response;
    *response.mutable_material() = **material;
    const auto go_on = [self = shared_from_this(), index](bool ok) {
      ok ? self->SendFrom(index + 1) : self->call->Finish(absl::CancelledError());
    };
    return call->Write(Wire(response.SerializeAsString()), go_on) ? absl::OkStatus()
                                                                  : absl::CancelledError();
  }

  const Assets& assets;
  MaterialLibrary& materials;
  const std::shared_ptr<Call> call;
  const std::shared_ptr<JobQueue> jobs;
  CityModel city;
  std::vector<std::string> names;
};

}  // namespace

absl::Status Handle(const Exchange& exchange, v1::ListPresetsRequest& /*request*/) {
  v1::ListPresetsResponse response;
  for (const Preset& preset : Presets()) {
    v1::Preset& listed = *response.add_presets();
    listed.set_name(preset.name);
    *listed.mutable_params() = preset.params;
  }
  *response.mutable_cell_defaults() = ResolveCellParams({}, {});
  *response.mutable_road_defaults() = ResolveRoadParams({}, {});
  return exchange.Reply(response);
}

absl::Status Handle(const Exchange& exchange, v1::GetMaterialsRequest& request) {
  const auto stream = std::make_shared<MaterialStream>(exchange);
  if (!request.city_id().empty()) {
    ASSIGN_OR_RETURN(const SessionPtr session,
                     exchange.Open(request.city_id(), Cities::Freshness::kBestKnown));
    stream->city = session->sequencer().head().version.model;
  }
  stream->names.assign(request.names().begin(), request.names().end());
  if (stream->names.empty()) {
    stream->names = MaterialNames(stream->city.settings());
    std::ranges::copy(ModelMaterialNames(stream->city.models()), std::back_inserter(stream->names));
  }
  stream->SendFrom(0);
  return absl::OkStatus();
}

absl::Status Handle(const Exchange& exchange, v1::GetServerInfoRequest& /*request*/) {
  v1::GetServerInfoResponse response;
  response.set_version(CITYGEN_VERSION);
  response.set_generator_version(kGeneratorVersion);
  response.set_author(exchange.caller.author);
  response.set_role(static_cast<v1::Role>(exchange.caller.role));
  for (const std::string& city : exchange.caller.cities) response.add_city_ids(city);
  for (const LimitSpec& spec : LimitSpecs()) {
    (*response.mutable_limits())[spec.flag] = exchange.context.settings.limits.*spec.limit;
  }
  return exchange.Reply(response);
}

}  // namespace citygen::server
