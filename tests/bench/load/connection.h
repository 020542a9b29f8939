#pragma once

#include <grpcpp/grpcpp.h>

#include <memory>
#include <stdexcept>

#include "citygen/v1/city_service.grpc.pb.h"
#include "tests/bench/load/child_server.h"

namespace citygen::load {

using Stub = v1::CityService::Stub;

// A connection of its own.
inline std::shared_ptr<grpc::Channel> NewChannel(const ChildServer& server) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  return grpc::CreateCustomChannel(server.address(), grpc::InsecureChannelCredentials(), arguments);
}

inline std::unique_ptr<Stub> Connect(const ChildServer& server) {
  return v1::CityService::NewStub(NewChannel(server));
}

inline void Check(const grpc::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.error_message());
}

}  // namespace citygen::load
