#include <google/protobuf/util/time_util.h>

#include "core/base/status_macros.h"
#include "core/layout/make_city.h"
#include "server/base/names.h"
#include "server/resources/estimates.h"
#include "server/rpc/handlers.h"

namespace citygen::server {
namespace {

constexpr int kDefaultPageSize = 100;
constexpr int kMaxPageSize = 1000;

v1::CityInfo InfoOf(const CityRecord& record) {
  using google::protobuf::util::TimeUtil;
  v1::CityInfo info;
  info.set_city_id(record.id);
  info.set_revision(record.revision);
  info.set_creator(record.creator);
  *info.mutable_create_time() = TimeUtil::MicrosecondsToTimestamp(record.create_micros);
  *info.mutable_update_time() = TimeUtil::MicrosecondsToTimestamp(record.update_micros);
  return info;
}

absl::StatusOr<v1::City> StartingDocument(const Exchange& exchange, v1::CreateCityRequest& request,
                                          v1::CreateCityResponse& response) {
  const Assets& assets = exchange.context.assets;
  const CityLimits limits = exchange.context.settings.city_limits();
  Job& job = exchange.job;
  if (request.has_fork()) {
    ASSIGN_OR_RETURN(const SessionPtr source,
                     exchange.OpenToRead(request.fork().city_id(), request.fork().revision()));
    ASSIGN_OR_RETURN(Session::Document document,
                     source->DocumentAt(request.fork().revision(), job));
    return std::move(document.city);
  }
  if (request.has_city_sha256()) {
    RETURN_IF_ERROR(CheckSha256("city_sha256", request.city_sha256()));
    v1::AssetRef ref;
    ref.set_sha256(request.city_sha256());
    RETURN_IF_ERROR(job.Reserve(ParsingBytes(assets.StoredBytes(ref))));
    ASSIGN_OR_RETURN(const auto bytes, assets.Read(ref));
    if (!request.mutable_city()->ParseFromString(*bytes)) {
      return absl::InvalidArgumentError("city_sha256 is not of a City in Protobuf's binary form");
    }
  }
  request.DiscardUnknownFields();
  KeepOnlyFileNames(request);
  RETURN_IF_ERROR(job.Reserve(
      (request.has_recipe() ? MakingBytes(request.recipe()) : LoadingBytes(request.city())) +
      assets.ReadingBytes(request)));
  if (request.has_recipe()) {
    ASSIGN_OR_RETURN(NewCity city, MakeCity(request.recipe(), assets, limits));
    *response.mutable_summary() = std::move(city.summary);
    for (std::string& note : *response.mutable_summary()->mutable_notes()) note = AsUtf8(note);
    return city.model.ToProto();
  }
  for (const v1::FacadeTile& tile : request.city().facade_tiles()) {
    RETURN_IF_ERROR(CheckFacadeTile(tile, assets));
  }
  ASSIGN_OR_RETURN(const CityModel model, CityModel::Load(request.city(), assets, limits));
  return model.ToProto();
}

absl::StatusOr<Session::Document> DocumentOf(const Exchange& exchange, Session& session,
                                             uint64_t revision, const v1::GetCityRequest& request) {
  if (!request.has_window()) return session.DocumentAt(revision, exchange.job);
  ASSIGN_OR_RETURN(const Version version, session.At(revision, exchange.job));
  const CityModel& model = version.model;
  const Limits& limits = exchange.context.settings.limits;
  ASSIGN_OR_RETURN(const Box box, CheckWindow(request.window()));
  if (model.endless()) {
    const double side = std::ceil(std::max(box.max.x - box.min.x, box.max.y - box.min.y));
    RETURN_IF_ERROR(CheckLimit(limits, &Limits::window_metres, static_cast<uint64_t>(side)));
  }
  RETURN_IF_ERROR(model.CheckWindow(box));
  return Session::Document{version.revision, model.Excerpt(box)};
}

// Up to `count` of the cities after `after` that the caller may view.
absl::StatusOr<std::vector<CityRecord>> Visible(const Exchange& exchange, const std::string& after,
                                                int count) {
  const std::set<std::string>& own = exchange.caller.cities;
  if (own.empty()) return exchange.context.store.ListCities(after, count);
  std::vector<CityRecord> records;
  for (auto id = own.upper_bound(after); id != own.end() && records.size() < count; ++id) {
    absl::StatusOr<CityRecord> record = exchange.context.store.FindCity(*id);
    if (absl::IsNotFound(record.status())) continue;
    ASSIGN_OR_RETURN(records.emplace_back(), std::move(record));
  }
  return records;
}

}  // namespace

absl::Status Handle(const Exchange& exchange, v1::CreateCityRequest& request) {
  if (request.has_fork()) {
    RETURN_IF_ERROR(exchange.caller.Require(Role::kViewer, request.fork().city_id()));
  }
  RETURN_IF_ERROR(CheckLength("request_id", request.request_id()));
  const std::string& author = exchange.caller.author;
  ASSIGN_OR_RETURN(std::optional<CityRecord> record,
                   exchange.cities.FindCreated(request.city_id(), author, request.request_id()));
  v1::CreateCityResponse response;
  if (!record) {
    ASSIGN_OR_RETURN(const v1::City document, StartingDocument(exchange, request, response));
    RETURN_IF_ERROR(exchange.job.status());
    ASSIGN_OR_RETURN(
        record, exchange.cities.Create(request.city_id(), author, request.request_id(), document));
  }
  *response.mutable_info() = InfoOf(*record);
  return exchange.Reply(response);
}

absl::Status Handle(const Exchange& exchange, v1::GetCityRequest& request) {
  ASSIGN_OR_RETURN(const SessionPtr session,
                   exchange.OpenToRead(request.city_id(), request.revision()));
  ASSIGN_OR_RETURN(SliceToken token, SliceToken::Parse(request.page_token(), session->key()));
  const uint64_t revision = token.revision != 0 ? token.revision : request.revision();
  ASSIGN_OR_RETURN(const Session::Document document,
                   DocumentOf(exchange, *session, revision, request));
  token.revision = document.revision;
  v1::GetCityResponse response;
  *response.mutable_info() =
      InfoOf(exchange.visit.stored.value_or(session->sequencer().head().record));
  response.set_revision(document.revision);
  response.set_next_page_token(token.Fill(document.city, *response.mutable_city()));
  return exchange.Reply(response);
}

absl::Status Handle(const Exchange& exchange, v1::ListCitiesRequest& request) {
  if (request.page_size() < 0) return absl::InvalidArgumentError("page_size must be 0 or more");
  const int size =
      request.page_size() == 0 ? kDefaultPageSize : std::min(request.page_size(), kMaxPageSize);
  ASSIGN_OR_RETURN(auto records, Visible(exchange, request.page_token(), size + 1));
  v1::ListCitiesResponse response;
  if (records.size() > size) {
    records.pop_back();
    response.set_next_page_token(records.back().id);
  }
  for (const CityRecord& record : records) *response.add_cities() = InfoOf(record);
  return exchange.Reply(response);
}

absl::Status Handle(const Exchange& exchange, v1::DeleteCityRequest& request) {
  RETURN_IF_ERROR(exchange.cities.Delete(request.city_id()));
  return exchange.Reply(v1::DeleteCityResponse());
}

absl::Status Handle(const Exchange& exchange, v1::WatchCityRequest& request) {
  ASSIGN_OR_RETURN(const SessionPtr session,
                   exchange.Open(request.city_id(), Cities::Freshness::kBestKnown));
  // A replica that is cut off from the store must not take a watcher back to what it knows.
  if (HeldRevision(request, session->key()) > session->sequencer().head().version.revision) {
    RETURN_IF_ERROR(exchange.Open(request.city_id()).status());
  }
  return session->Watch(request, exchange.caller.author, exchange.call);
}

absl::Status Handle(const Exchange& exchange, v1::UpdateViewportRequest& request) {
  request.DiscardUnknownFields();
  ASSIGN_OR_RETURN(const SessionPtr session,
                   exchange.Open(request.city_id(), Cities::Freshness::kBestKnown));
  // Holding the session keeps it in memory, to hear another replica's answer.
  const auto done = [call = exchange.call, session](const absl::Status& status) {
    if (!status.ok()) return call->Finish(status);
    call->Reply(Wire(v1::UpdateViewportResponse().SerializeAsString()));
  };
  return exchange.cities.viewports().Deliver(session->key(), session->hub(), exchange.caller.author,
                                             request, done);
}

absl::Status Handle(const Exchange& exchange, v1::UpdatePresenceRequest& request) {
  request.DiscardUnknownFields();
  request.mutable_presence()->set_author(exchange.caller.author);
  ASSIGN_OR_RETURN(const SessionPtr session,
                   exchange.Open(request.city_id(), Cities::Freshness::kAny));
  RETURN_IF_ERROR(exchange.cities.SetPresence(*session, request.presence(), request.leave()));
  v1::UpdatePresenceResponse response;
  response.set_expiry_seconds(exchange.context.settings.presence_seconds);
  return exchange.Reply(response);
}

}  // namespace citygen::server
