#include "tests/core/network/fixture.h"

#include <cstdlib>
#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/document/json.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

bool Touch(const PlottedRoad& a, const PlottedRoad& b) {
  const auto is_end = [](const PlottedRoad& road, Vec2 p) {
    return p == road.points.front() || p == road.points.back();
  };
  for (size_t i = 1; i < a.points.size(); ++i) {
    const Vec2 p = a.points[i - 1];
    const Vec2 q = a.points[i];
    if (!Box::Of(p, q).Meets(b.bounds)) continue;
    for (size_t j = &a == &b ? i + 2 : 1; j < b.points.size(); ++j) {
      const Vec2 r = b.points[j - 1];
      const Vec2 s = b.points[j];
      if (!SegmentsTouch(p, q, r, s)) continue;
      const Vec2 joint = p == r || p == s ? p : q;
      if (!is_end(a, joint) || !is_end(b, joint) || (joint != r && joint != s)) return true;
    }
  }
  return false;
}

std::string Describe(std::span<const std::shared_ptr<const PlottedRoad>> roads,
                     std::span<const std::shared_ptr<const PlottedCell>> cells) {
  std::string text;
  for (const auto& road : roads) {
    absl::StrAppend(&text, "\nroad ", Raw(road->id), " ", Raw(road->node_a), " ", Raw(road->node_b),
                    " ", road->key.value());
  }
  for (const auto& cell : cells) {
    Key key = cell->face.key.With(cell->anchor).With(cell->anchor_direction);
    for (const Ring& ring : cell->polygon) key = key.WithArray(ring);
    absl::StrAppend(&text, "\ncell ", Raw(cell->id), " ",
                    key.WithBytes(cell->params->SerializeAsString()).value());
  }
  return text;
}

}  // namespace

absl::StatusOr<CityModel> TryLoad(const std::string& json) {
  v1::City city;
  if (absl::Status status = ParseJson(json, city); !status.ok()) return status;
  return CityModel::Load(city, NoAssets());
}

CityModel Load(const std::string& json) {
  CityModel model = TryLoad(json).value();
  ExpectSound(model);
  return model;
}

absl::StatusOr<EditOutcome> TryApply(const CityModel& model, const std::string& edits,
                                     const EditOptions& options) {
  v1::EditBatch batch;
  if (absl::Status status = ParseJson("{\"edits\": [" + edits + "]}", batch); !status.ok())
    return status;
  return model.Apply(std::vector(batch.edits().begin(), batch.edits().end()), NoAssets(), options);
}

EditOutcome Apply(const CityModel& model, const std::string& edits) {
  EditOutcome outcome = TryApply(model, edits).value();
  ExpectSound(outcome.model);
  return outcome;
}

CityModel Square() {
  return Apply(
             CityModel(),
             R"({"addChain": {"closed": true, "points": [{}, {"x": 400}, {"x": 400, "y": 400}, {"y": 400}]}})")
      .model;
}

CityModel Endless(int seed, const char* terrain, const char* roads) {
  return TryLoad(absl::StrCat(R"({"seed": )", seed, R"(, "infiniteLayout": {"triangles": )",
                              seed % 2 == 0 ? "false" : "true", R"(}, "terrain": {)", terrain,
                              R"(}, "roadDefaults": {)", roads, "}}"))
      .value();
}

std::string Fingerprint(const CityModel& model) {
  std::string text = absl::StrCat("outside ", model.outside().key.value(), " buildings ",
                                  model.estimated_buildings());
  return text + Describe(model.roads(), model.cells());
}

std::string Fingerprint(const CityModel& model, const Box& window) {
  v1::City records = model.Excerpt(window);
  records.clear_last_ids();
  return records.SerializeAsString() + Describe(model.RoadsNear(window), model.CellsIn(window));
}

void ExpectSound(const CityModel& model) {
  for (const auto& a : model.roads()) {
    for (size_t i = 1; i < a->points.size(); ++i) {
      const double length = Distance(a->points[i - 1], a->points[i]);
      ASSERT_TRUE(length > 0 && length <= 50 && Snap(a->points[i]) == a->points[i]);
    }
    for (const auto& b : model.roads()) {
      ASSERT_FALSE(a->id <= b->id && a->bounds.Meets(b->bounds) && Touch(*a, *b))
          << "roads " << Raw(a->id) << " and " << Raw(b->id);
    }
  }
  std::set<std::pair<RoadId, bool>> sides;
  std::set<NodeId> nodes;
  size_t walks = 0;
  const auto visit = [&](const Face& face) {
    walks += face.walks.size();
    for (const auto& walk : face.walks) {
      for (const RoadSide& side : walk) {
        EXPECT_EQ(side.road, model.FindRoad(side.road->id));
        EXPECT_TRUE(sides.emplace(side.road->id, side.forward).second);
        nodes.insert({side.road->node_a, side.road->node_b});
      }
    }
  };
  visit(model.outside());
  for (const auto& cell : model.cells()) {
    visit(cell->face);
    EXPECT_GT(Area(cell->polygon), 0);
    for (const auto& other : model.cells()) {
      EXPECT_EQ(other->face.bounds.Contains(cell->anchor) && Contains(other->polygon, cell->anchor),
                other == cell);
    }
  }
  EXPECT_EQ(sides.size(), 2 * model.roads().size());
  // Euler's formula, with one outer walk for each island.
  EXPECT_EQ(nodes.size() + model.cells().size(),
            model.roads().size() + walks - model.cells().size());
}

void ExpectSound(const CityModel& model, const Box& window) {
  Box whole = window;
  for (const auto& cell : model.CellsIn(window)) whole.Add(cell->face.bounds);
  v1::City city = model.Excerpt(whole);
  city.clear_infinite_layout();
  *city.mutable_cells() = model.Excerpt(window).cells();
  // Loading would split or drop any roads that touch.
  const CityModel finite = CityModel::Load(city, NoAssets()).value();
  EXPECT_EQ(finite.roads().size(), city.roads_size());
  EXPECT_EQ(Describe(finite.RoadsNear(whole), {}), Describe(model.RoadsNear(whole), {}));
  EXPECT_EQ(Describe({}, finite.CellsIn(window)), Describe({}, model.CellsIn(window)));
  for (const auto& road : model.RoadsNear(window)) {
    if (!window.Contains(road->points[1])) continue;
    EXPECT_NE(model.CellAt(road->points[1] + Vec2{0.01, 0.013}), nullptr) << Raw(road->id);
  }
}

int SeedCount() {
  const char* count = std::getenv("CITYGEN_SEEDS");
  return count != nullptr ? std::stoi(count) : 8;
}

std::string Records(const CityModel& model) {
  v1::City city = model.ToProto();
  city.clear_last_ids();
  return ToJson(city);
}

EditOutcome Revert(const CityModel& model, const v1::CityChange& change) {
  return model.Revert(change, NoAssets()).value();
}

}  // namespace citygen
