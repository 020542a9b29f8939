#include "tests/bench/load/drag.h"

#include <cmath>
#include <thread>

#include "tests/bench/load/audience.h"
#include "tests/bench/load/connection.h"

namespace citygen::load {
namespace {

// Steps of this angle round a circle of this radius are 10 m long, and never close.
constexpr double kRadius = 20;
constexpr double kStepRadians = 0.5054;

v1::WatchCityRequest Watching(const v1::Node& node, int radius) {
  v1::WatchCityRequest request;
  request.set_city_id("city");
  request.set_encoding(v1::ENCODING_COMPACT);
  if (radius == 0) return request;
  request.mutable_viewport()->mutable_eye()->set_x(node.x());
  request.mutable_viewport()->mutable_eye()->set_y(node.y());
  request.mutable_viewport()->set_radius(radius);
  return request;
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

DragReport Drag(const ChildServer& server, const v1::City& city, const DragPlan& plan) {
  const auto [watchers, seconds, rate, radius] = plan;
  const v1::Node& node = MiddleNode(city);
  const auto stub = Connect(server);
  v1::CreateCityRequest request;
  request.set_city_id("city");
  *request.mutable_city() = city;
  grpc::ClientContext creating;
  v1::CreateCityResponse created;
  Check(stub->CreateCity(&creating, request, &created));

  const int moves = seconds * rate;
  Audience audience(server, Watching(node, radius), watchers, moves + 1,
                    std::chrono::seconds(2 * seconds + 300));
  DragReport report;
  report.loaded_megabytes = server.ResidentMegabytes();
  const std::vector<Clock::time_point> sent = Move(server, *stub, node, moves, rate, report);
  for (const std::vector<Arrival>& arrivals : audience.Finish()) Tally(arrivals, sent, report);
  return report;
}

}  // namespace citygen::load
