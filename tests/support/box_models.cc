#include "tests/support/box_models.h"

#include "core/base/append.h"
#include "core/geometry/noise.h"

namespace citygen {
namespace {

std::string ObjOf(const std::vector<Cuboid>& boxes) {
  std::string obj;
  for (const auto& [min, max] : boxes) {
    for (int i = 0; i < 8; ++i) {
      Append(obj, "v ", (i & 1 ? max : min).x, " ", (i & 2 ? max : min).y, " ",
             (i & 4 ? max : min).z, "\n");
    }
    obj +=
        "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\n"
        "f -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n";
  }
  return obj;
}

std::vector<char> RoadLines(Key key, int side) {
  std::vector<char> is_road(side);
  for (int at = 0; at < side; at += 6 + key.With(at).Below(8)) {
    is_road[at] = is_road[std::min(side - 1, at + key.With(at).With("wide").Chance(0.2))] = 1;
  }
  return is_road;
}

}  // namespace

const std::map<std::string, std::vector<Cuboid>>& BoxModels() {
  static const auto* const models = new std::map<std::string, std::vector<Cuboid>>{
      {"l", {{{-9, -9, 0}, {9, -3, 9}}, {{-9, -3, 0}, {-3, 9, 12}}}},
      {"u", {{{-13, -9, 0}, {13, -4, 10}}, {{-13, -4, 0}, {-8, 9, 10}}, {{8, -4, 0}, {13, 9, 10}}}},
      {"t", {{{-2, -3, 0}, {2, 3, 13}}, {{-12, -5, 13}, {12, 5, 17}}}},
      {"arch",
       {{{-15, -3, 0}, {-10, 3, 12}}, {{10, -3, 0}, {15, 3, 12}}, {{-15, -3, 12}, {15, 3, 15}}}},
      {"hut", {{{-2.5, -2.5, 0}, {2.5, 2.5, 5}}}}};
  return *models;
}

BoxAssets::BoxAssets() {
  for (const auto& [name, boxes] : BoxModels()) files[name + ".obj"] = ObjOf(boxes);
}

absl::StatusOr<std::shared_ptr<const std::string>> BoxAssets::Read(const v1::AssetRef& ref) const {
  const auto file = files.find(ref.path());
  if (file == files.end()) return absl::NotFoundError(ref.path());
  return std::make_shared<const std::string>(file->second);
}

void AddBoxModels(const std::map<std::string, double>& weights, v1::City& city) {
  for (const auto& [name, weight] : weights) {
    v1::Model& model = *city.add_models();
    model.set_name(name);
    model.mutable_file()->set_path(name + ".obj");
    model.set_up(v1::UP_AXIS_Z);
    v1::ModelShare& share = *city.mutable_cell_defaults()->mutable_buildings()->add_models();
    share.set_name(name);
    share.set_weight(weight);
  }
}

std::string RandomMap(Key key, int side) {
  const std::vector<char> columns = RoadLines(key.With("columns"), side);
  const std::vector<char> rows = RoadLines(key.With("rows"), side);
  std::string map;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const Vec2 p = {1.0 * x, 1.0 * y};
      map += columns[x] || rows[y]                               ? '#'
             : std::abs(Noise(key.With("river"), p / 60)) < 0.02 ? '~'
             : Noise(key.With("parks"), p / 9) > 0.45            ? 'P'
             : key.With(p).Chance(0.01)                          ? 'X'
                                                                 : '.';
    }
    map += '\n';
  }
  return map;
}

}  // namespace citygen
