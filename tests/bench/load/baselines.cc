#include "tests/bench/load/baselines.h"

#include <fcntl.h>
#include <grpcpp/grpcpp.h>
#include <unistd.h>

#include <functional>
#include <thread>

#include "citygen/v1/city_service.grpc.pb.h"

namespace citygen::load {
namespace {

Samples Time(const std::function<bool()>& work) {
  Samples samples;
  for (int i = 0; i < 60; ++i) {
    std::this_thread::sleep_for(std::chrono::milliseconds(30));
    const Clock::time_point start = Clock::now();
    if (!work()) throw std::runtime_error("a baseline failed");
    if (i > 0) samples.push_back(Milliseconds(Clock::now() - start));
  }
  return samples;
}

struct Echo final : v1::CityService::Service {
  grpc::Status ExportCity(grpc::ServerContext* /*context*/,
                          const v1::ExportCityRequest* /*request*/,
                          grpc::ServerWriter<v1::ExportCityResponse>* writer) override {
    writer->WriteLast(reply, {});
    return grpc::Status::OK;
  }
  v1::ExportCityResponse reply;
};

}  // namespace

Samples TimeEcho(size_t bytes) {
  Echo echo;
  echo.reply.mutable_data()->resize(bytes);
  int port = 0;
  const auto server = grpc::ServerBuilder()
                          .AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port)
                          .RegisterService(&echo)
                          .BuildAndStart();
  const auto stub = v1::CityService::NewStub(
      grpc::CreateChannel("127.0.0.1:" + std::to_string(port), grpc::InsecureChannelCredentials()));
  return Time([&] {
    grpc::ClientContext context;
    v1::ExportCityResponse reply;
    const auto reader = stub->ExportCity(&context, {});
    return reader->Read(&reply) && reader->Finish().ok();
  });
}

Samples TimeSync(const std::filesystem::path& folder) {
  const int file = open((folder / "sync").c_str(), O_WRONLY | O_CREAT, 0600);
  const std::string page(4096, 'x');
  Samples samples =
      Time([&] { return write(file, page.data(), page.size()) > 0 && fdatasync(file) == 0; });
  close(file);
  return samples;
}

}  // namespace citygen::load
