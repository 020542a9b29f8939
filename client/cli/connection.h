// Calls to a server, about one city.

#pragma once

#include <grpcpp/client_context.h>

#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "citygen/v1/city_service.grpc.pb.h"
#include "client/cli/arguments.h"
#include "core/base/status_macros.h"

namespace citygen::cli {

class Connection {
 public:
  using Stub = v1::CityService::Stub;

  static absl::StatusOr<Connection> Open(const Arguments& arguments);

  // Tries again a few times if the server is away, so the request must be safe to repeat.
  template <typename Request, typename Response>
  absl::StatusOr<Response> Call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                             Response*),
                                const Request& request) const {
    Response response;
    RETURN_IF_ERROR(
        Retry([&] { return (*stub_.*method)(Context(true).get(), request, &response); }));
    return response;
  }

  // Gives each message to `take`, until the stream ends or `take` fails.
  template <typename Request, typename Response, typename Take>
  absl::Status Stream(std::unique_ptr<grpc::ClientReader<Response>> (Stub::*method)(
                          grpc::ClientContext*, const Request&),
                      const Request& request, Take take, bool with_deadline = true) const {
    const auto context = Context(with_deadline);
    const auto reader = (*stub_.*method)(context.get(), request);
    absl::Status status;
    for (Response response; status.ok() && reader->Read(&response);) status = take(response);
    if (!status.ok()) context->TryCancel();
    status.Update(Explain(reader->Finish()));
    return status;
  }

  const std::string& city_id() const { return city_id_; }

 private:
  Connection() = default;

  std::unique_ptr<grpc::ClientContext> Context(bool with_deadline) const;
  absl::Status Retry(const std::function<grpc::Status()>& call) const;
  absl::Status Explain(const grpc::Status& status) const;

  ServerArguments server_;
  std::string city_id_;
  std::unique_ptr<Stub> stub_;
};

}  // namespace citygen::cli
