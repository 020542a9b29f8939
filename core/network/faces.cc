#include "core/network/faces.h"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/planar_face_traversal.hpp>
#include <map>

#include "core/geometry/predicates.h"
#include "core/network/box_index.h"

namespace citygen {
namespace {

using Walk = std::vector<RoadSide>;

// Nodes and roads. With the order in which the centre lines leave each node, it is the plotted
// graph.
using ControlGraph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, NodeId,
                                           boost::property<boost::edge_index_t, size_t>>;
using Edge = ControlGraph::edge_descriptor;

std::pair<RoadId, bool> Rank(const RoadSide& side) { return {side.road->id, side.forward}; }
NodeId Start(const RoadSide& side) { return side.forward ? side.road->node_a : side.road->node_b; }
NodeId End(const RoadSide& side) { return side.forward ? side.road->node_b : side.road->node_a; }

struct WalkCollector : boost::planar_face_traversal_visitor {
  void begin_face() { walks.emplace_back(); }
  void next_vertex(size_t vertex) { from = graph[vertex]; }
  void next_edge(Edge edge) {
    const auto& road = roads[boost::get(boost::edge_index, graph, edge)];
    walks.back().push_back({road, road->node_a == from});
  }

  const ControlGraph& graph;
  const std::vector<std::shared_ptr<const PlottedRoad>>& roads;
  std::vector<Walk> walks;
  NodeId from{};
};

// Every walk of the graph that these roads make by themselves.
std::vector<Walk> AllWalks(const std::vector<std::shared_ptr<const PlottedRoad>>& roads) {
  ControlGraph graph;
  std::map<NodeId, size_t> vertices;
  std::vector<std::vector<Edge>> embedding;
  const auto vertex = [&](NodeId node) {
    const auto [entry, added] = vertices.try_emplace(node, vertices.size());
    if (added) embedding.resize(boost::add_vertex(node, graph) + 1);
    return entry->second;
  };
  for (size_t i = 0; i < roads.size(); ++i) {
    const size_t a = vertex(roads[i]->node_a);
    const size_t b = vertex(roads[i]->node_b);
    const Edge edge = boost::add_edge(a, b, i, graph).first;
    embedding[a].push_back(edge);
    embedding[b].push_back(edge);
  }
  for (size_t v = 0; v < embedding.size(); ++v) {
    const auto point = [&](Edge edge, size_t steps) {
      const PlottedRoad& road = *roads[boost::get(boost::edge_index, graph, edge)];
      return road.points[road.node_a == graph[v] ? steps : road.points.size() - 1 - steps];
    };
    // Clockwise, which keeps each face to the left of its walk.
    std::ranges::sort(embedding[v], [&](Edge a, Edge b) {
      return TurnsEarlier(point(a, 0), point(b, 1), point(a, 1));
    });
  }
  WalkCollector collector = {{}, graph, roads};
  boost::planar_face_traversal(graph, embedding.data(), collector);
  return std::move(collector.walks);
}

// The simple loops of a walk, without its dead ends.
std::vector<Ring> RingsOf(const Walk& walk) {
  std::vector<Ring> rings;
  Walk path;
  std::map<NodeId, size_t> left_at;
  for (const RoadSide& side : walk) {
    left_at[Start(side)] = path.size();
    path.push_back(side);
    const auto closed = left_at.find(End(side));
    if (closed == left_at.end()) continue;
    const size_t first = closed->second;
    Ring ring;
    for (size_t i = first; i < path.size(); ++i) {
      const Polyline& points = path[i].road->points;
      if (path[i].forward) {
        ring.insert(ring.end(), points.begin(), points.end() - 1);
      } else {
        ring.insert(ring.end(), points.rbegin(), points.rend() - 1);
      }
      left_at.erase(Start(path[i]));
    }
    if (path[first].road->id != side.road->id) rings.push_back(std::move(ring));
    path.resize(first);
  }
  return rings;
}

bool IsAnticlockwise(const Ring& ring) {
  const size_t i = std::ranges::min_element(ring) - ring.begin();
  return Orient(ring[Previous(i, ring.size())], ring[i], ring[Next(i, ring.size())]) > 0;
}

// Exactly, and not if `p` is a corner of the ring. It must not lie on an edge otherwise.
bool Encloses(const Ring& ring, Vec2 p) {
  bool inside = false;
  for (size_t i = 0; i < ring.size(); ++i) {
    const Vec2 a = ring[i];
    const Vec2 b = ring[Next(i, ring.size())];
    if (a == p) return false;
    if ((a.y > p.y) != (b.y > p.y) && (Orient(a, b, p) > 0) == (b.y > a.y)) inside = !inside;
  }
  return inside;
}

void AddWalk(Walk walk, Face& face) {
  face.key = face.key.With(walk.size());
  for (const RoadSide& side : walk) {
    face.bounds.Add(side.road->bounds);
    face.key = face.key.With(side.road->key).With(side.forward);
  }
  face.walks.push_back(std::move(walk));
}

}  // namespace

TracedFaces TraceFaces(std::vector<RoadSide> sides) {
  std::ranges::sort(sides, {}, Rank);
  std::vector<std::shared_ptr<const PlottedRoad>> roads;
  for (const RoadSide& side : sides) {
    if (roads.empty() || roads.back()->id != side.road->id) roads.push_back(side.road);
  }
  std::vector<Walk> walks = AllWalks(roads);
  // The others go round what was left out of the graph.
  std::erase_if(walks, [&](const Walk& walk) {
    return !std::ranges::binary_search(sides, Rank(walk.front()), {}, Rank);
  });
  for (Walk& walk : walks) {
    std::rotate(walk.begin(), std::ranges::min_element(walk, {}, Rank), walk.end());
  }
  std::ranges::sort(walks, {}, [](const Walk& walk) { return Rank(walk.front()); });

  TracedFaces faces;
  std::vector<std::pair<Walk, std::vector<Ring>>> islands;
  for (Walk& walk : walks) {
    std::vector<Ring> rings = RingsOf(walk);
    const auto outline = std::ranges::find_if(rings, IsAnticlockwise);
    if (outline == rings.end()) {
      islands.emplace_back(std::move(walk), std::move(rings));
    } else {
      std::rotate(rings.begin(), outline, outline + 1);
      faces.enclosed.push_back({{}, std::move(rings)});
      AddWalk(std::move(walk), faces.enclosed.back().face);
    }
  }

  BoxIndex index;
  for (size_t i = 0; i < faces.enclosed.size(); ++i) index.Insert(i, faces.enclosed[i].face.bounds);
  for (auto& [walk, rings] : islands) {
    const Vec2 p = walk.front().road->points.front();
    EnclosedFace* host = nullptr;
    for (const size_t i : index.Meeting({p, p})) {
      EnclosedFace& face = faces.enclosed[i];
      if (Encloses(face.polygon[0], p) &&
          (host == nullptr || Area(face.polygon[0]) < Area(host->polygon[0]))) {
        host = &face;
      }
    }
    if (host != nullptr) host->polygon.insert(host->polygon.end(), rings.begin(), rings.end());
    AddWalk(std::move(walk), host != nullptr ? host->face : faces.outside);
  }
  return faces;
}

}  // namespace citygen
