#include "tests/bench/load/drag.h"

#include <grpcpp/grpcpp.h>

#include <cmath>
#include <future>
#include <latch>
#include <thread>

#include "citygen/v1/city_service.grpc.pb.h"

namespace citygen::load {
namespace {

// Steps of this angle round a circle of this radius are 10 m long, and never close.
constexpr double kRadius = 20;
constexpr double kStepRadians = 0.5054;

using Stub = v1::CityService::Stub;

std::unique_ptr<Stub> Connect(const ChildServer& server) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  return v1::CityService::NewStub(
      grpc::CreateCustomChannel(server.address(), grpc::InsecureChannelCredentials(), arguments));
}

void Check(const grpc::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.error_message());
}

struct Arrival {
  Clock::time_point time;
  uint64_t revision;
  double build_ms;
  double encode_ms;
  uint64_t bytes;
  uint64_t buildings;
};

// Reads until the commit of `last`, or until the call is cancelled.
std::vector<Arrival> Watch(const ChildServer& server, grpc::ClientContext& context, uint64_t last,
                           std::latch& ready) {
  v1::WatchCityRequest request;
  request.set_city_id("city");
  request.set_encoding(v1::ENCODING_COMPACT);
  const auto stub = Connect(server);
  const auto stream = stub->WatchCity(&context, request);
  std::vector<Arrival> arrivals;
  for (v1::WatchCityResponse message; stream->Read(&message);) {
    if (!message.has_commit()) continue;
    if (arrivals.empty()) ready.count_down();
    const v1::Commit& commit = message.commit();
    const v1::UpdateMetrics& cost = commit.metrics();
    arrivals.push_back({Clock::now(), commit.revision(), cost.build_seconds() * 1e3,
                        cost.encode_seconds() * 1e3, cost.chunk_bytes(),
                        commit.counts().buildings()});
    if (commit.revision() == last) return arrivals;
  }
  if (arrivals.empty()) ready.count_down();
  throw std::runtime_error("a watcher failed: " + stream->Finish().error_message());
}

const v1::Node& MiddleNode(const v1::City& city) {
  if (city.nodes().empty()) throw std::runtime_error("the city has no node to drag");
  double x = 0;
  double y = 0;
  for (const v1::Node& node : city.nodes()) {
    x += node.x() / city.nodes_size();
    y += node.y() / city.nodes_size();
  }
  return *std::ranges::min_element(city.nodes(), {}, [&](const v1::Node& node) {
    return std::hypot(node.x() - x, node.y() - y);
  });
}

// Returns when each move was sent.
std::vector<Clock::time_point> Move(const ChildServer& server, Stub& stub, const v1::Node& node,
                                    int moves, int rate, DragReport& report) {
  const Clock::time_point start = Clock::now();
  const double cpu_before = server.CpuSeconds();
  std::vector<Clock::time_point> sent;
  for (int move = 1; move <= moves; ++move) {
    std::this_thread::sleep_until(start + std::chrono::microseconds(1'000'000) * move / rate);
    v1::MoveNodeRequest request;
    request.set_city_id("city");
    request.set_node_id(node.id());
    request.set_x(node.x() + kRadius * std::sin(move * kStepRadians));
    request.set_y(node.y() + kRadius * (1 - std::cos(move * kStepRadians)));
    request.set_request_id(std::to_string(move));
    request.set_gesture_id("drag");
    grpc::ClientContext context;
    v1::MoveNodeResponse response;
    sent.push_back(Clock::now());
    Check(stub.MoveNode(&context, request, &response));
    report.reply_ms.push_back(Milliseconds(Clock::now() - sent.back()));
    if (move % std::max(1, moves / 10) == 0) report.megabytes.push_back(server.ResidentMegabytes());
  }
  report.seconds = Milliseconds(Clock::now() - start) / 1e3;
  report.server_cores = (server.CpuSeconds() - cpu_before) / report.seconds;
  return sent;
}

void Tally(const std::vector<Arrival>& arrivals, const std::vector<Clock::time_point>& sent,
           DragReport& report) {
  report.buildings = arrivals.front().buildings;
  for (size_t i = 1; i < arrivals.size(); ++i) {
    const Arrival& arrival = arrivals[i];
    for (uint64_t seen = arrivals[i - 1].revision; seen < arrival.revision; ++seen) {
      report.commit_ms.push_back(Milliseconds(arrival.time - sent.at(seen - 1)));
    }
    report.build_ms.push_back(arrival.build_ms);
    report.encode_ms.push_back(arrival.encode_ms);
    report.bytes.push_back(static_cast<double>(arrival.bytes));
  }
}

}  // namespace

DragReport Drag(const ChildServer& server, const v1::City& city, int watchers, int seconds,
                int rate) {
  const v1::Node& node = MiddleNode(city);
  const auto stub = Connect(server);
  v1::CreateCityRequest request;
  request.set_city_id("city");
  *request.mutable_city() = city;
  grpc::ClientContext creating;
  v1::CreateCityResponse created;
  Check(stub->CreateCity(&creating, request, &created));

  const int moves = seconds * rate;
  std::latch ready(watchers);
  std::vector<grpc::ClientContext> contexts(watchers);
  std::vector<std::future<std::vector<Arrival>>> watching;
  for (grpc::ClientContext& context : contexts) {
    context.set_deadline(std::chrono::system_clock::now() +
                         std::chrono::seconds(2 * seconds + 300));
    watching.push_back(std::async(std::launch::async, Watch, std::cref(server), std::ref(context),
                                  moves + 1, std::ref(ready)));
  }
  ready.wait();
  DragReport report;
  report.loaded_megabytes = server.ResidentMegabytes();
  try {
    const std::vector<Clock::time_point> sent = Move(server, *stub, node, moves, rate, report);
    for (auto& watcher : watching) Tally(watcher.get(), sent, report);
  } catch (const std::exception&) {
    for (grpc::ClientContext& context : contexts) context.TryCancel();
    throw;
  }
  return report;
}

}  // namespace citygen::load
