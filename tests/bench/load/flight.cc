#include "tests/bench/load/flight.h"

#include <cmath>
#include <optional>

#include "tests/bench/load/connection.h"

namespace citygen::load {
namespace {

constexpr double kStepMetres = 50;
constexpr double kHeadingRadians = 0.4;  // Along neither axis of the layout's grid.

v1::Viewport SeenFrom(double x, double y) {
  v1::Viewport viewport;
  viewport.mutable_eye()->set_x(x);
  viewport.mutable_eye()->set_y(y);
  viewport.mutable_eye()->set_z(200);
  viewport.set_radius(2000);
  viewport.add_lod_distances(700);
  viewport.add_lod_distances(1400);
  return viewport;
}

class Camera {
 public:
  Camera(Stub& stub, const v1::Viewport& viewport) : stub_(stub) {
    v1::WatchCityRequest request;
    request.set_city_id("city");
    request.set_encoding(v1::ENCODING_COMPACT);
    *request.mutable_viewport() = viewport;
    stream_ = stub.WatchCity(&context_, request);
  }
  Camera(const Camera&) = delete;
  ~Camera() { context_.TryCancel(); }

  void Look(const v1::Viewport& viewport) {
    v1::UpdateViewportRequest request;
    request.set_city_id("city");
    request.set_watch_id(watch_id_);
    request.set_viewport_number(++number_);
    *request.mutable_viewport() = viewport;
    grpc::ClientContext context;
    v1::UpdateViewportResponse response;
    Check(stub_.UpdateViewport(&context, request, &response));
  }

  // Reads until the view is complete, and returns the bytes of its chunks.
  uint64_t Settle() {
    uint64_t bytes = 0;
    for (v1::WatchCityResponse message; stream_->Read(&message);) {
      if (!message.watch_id().empty()) watch_id_ = message.watch_id();
      const v1::Commit& commit = message.commit();
      bytes += commit.metrics().chunk_bytes();
      if (bytes > 0 && !first_chunks_) first_chunks_ = Clock::now();
      if (!commit.complete() || commit.viewport_number() != number_) continue;
      if (commit.counts().cells() == 0) throw std::runtime_error("a view is empty");
      return bytes;
    }
    throw std::runtime_error("the stream failed: " + stream_->Finish().error_message());
  }

  Clock::time_point first_chunks() const { return first_chunks_.value_or(Clock::now()); }

 private:
  Stub& stub_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientReader<v1::WatchCityResponse>> stream_;
  std::string watch_id_;
  uint64_t number_ = 0;
  std::optional<Clock::time_point> first_chunks_;
};

std::unique_ptr<Stub> ConnectToNewCity(const ChildServer& server) {
  auto stub = Connect(server);
  v1::CreateCityRequest request;
  request.set_city_id("city");
  request.mutable_recipe()->set_layout(v1::LAYOUT_INFINITE);
  grpc::ClientContext creating;
  v1::CreateCityResponse created;
  Check(stub->CreateCity(&creating, request, &created));
  return stub;
}

}  // namespace

JumpReport Jump(const ChildServer& server, int places) {
  const auto stub = ConnectToNewCity(server);
  JumpReport report;
  for (int place = 0; place < places; ++place) {
    const Clock::time_point start = Clock::now();
    Camera camera(*stub, SeenFrom(-47'000.0 * place, -31'000.0 * (place + 1)));
    report.view_bytes.push_back(static_cast<double>(camera.Settle()));
    report.first_chunks_ms.push_back(Milliseconds(camera.first_chunks() - start));
    report.whole_view_ms.push_back(Milliseconds(Clock::now() - start));
  }
  return report;
}

FlightReport Fly(const ChildServer& server, int kilometres) {
  const auto stub = ConnectToNewCity(server);
  FlightReport report;
  Camera camera(*stub, SeenFrom(0, 0));
  camera.Settle();
  const Clock::time_point start = Clock::now();
  const double cpu_before = server.CpuSeconds();
  const int steps = static_cast<int>(kilometres * 1000 / kStepMetres);
  double lag = 0;
  for (int step = 1; step <= steps; ++step) {
    const Clock::time_point moved = Clock::now();
    const double metres = step * kStepMetres;
    camera.Look(SeenFrom(metres * std::cos(kHeadingRadians), metres * std::sin(kHeadingRadians)));
    report.bytes += camera.Settle();
    report.step_ms.push_back(Milliseconds(Clock::now() - moved));
    lag = std::max(0.0, lag - kStepMetres) + kFlightSpeed * report.step_ms.back() / 1e3;
    report.worst_lag_metres = std::max(report.worst_lag_metres, kStepMetres + lag);
    if (step % (steps / 10) == 0) report.megabytes.push_back(server.ResidentMegabytes());
  }
  report.seconds = Milliseconds(Clock::now() - start) / 1e3;
  report.server_cores = (server.CpuSeconds() - cpu_before) / report.seconds;
  return report;
}

}  // namespace citygen::load
