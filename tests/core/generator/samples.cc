#include "tests/core/generator/samples.h"

#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "core/city/edit_outcome.h"
#include "core/document/json.h"
#include "tests/core/generator/soundness.h"
#include "tests/support/random_city.h"

namespace citygen {

CityModel WateryCity(int seed) {
  v1::City city = RandomCity(Key(seed), 700);
  city.mutable_terrain()->mutable_hills()->set_height(50);
  city.mutable_terrain()->mutable_water()->set_level(20);
  return CityModel::Load(city, NoAssets()).value();
}

CityModel Edited(const CityModel& model, const std::string& json) {
  v1::Edit edit;
  EXPECT_TRUE(ParseJson(json, edit).ok());
  return model.Apply({&edit, 1}, NoAssets()).value().model;
}

CityModel ReferenceCity() {
  std::stringstream text;
  text << std::ifstream("tests/bench/reference_city.json").rdbuf();
  return ModelOf(text.str());
}

CityModel Moved(const CityModel& model, uint64_t id) {
  const v1::Node& node = *model.FindNode(NodeId{id});
  return Edited(model, testing::PrintToString(id).insert(0, R"({"moveNode": {"id": )") +
                           R"(, "x": )" + std::to_string(node.x() + 8) + R"(, "y": )" +
                           std::to_string(node.y() - 6) + "}}");
}

}  // namespace citygen
