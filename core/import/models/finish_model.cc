#include "core/import/models/finish_model.h"

#include "absl/strings/str_cat.h"
#include "citygen/v1/model.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/geometry/portable_math.h"
#include "core/import/files/file_format.h"
#include "core/import/models/model_mesh.h"

namespace citygen {
namespace {

constexpr double kDefaultMinScale = 0.4;
constexpr double kDefaultMaxScale = 1.5;
// Metres. A model must measure between these in some direction.
constexpr double kSmallest = 0.1;
constexpr double kLargest = 500;

// Of a building's longer side, or of the height of a tree or lamp; in metres.
struct LikelySize {
  double least;
  double usual;
  double most;
};
constexpr LikelySize kLikelySizes[] = {{5, 14, 100}, {4, 9, 40}, {3, 7, 15}};

// Into the plan's axes, with the front to the south. Triangles with no area go.
absl::Status StandUp(const v1::Model& spec, const std::optional<Affine>& upright,
                     std::vector<RawCorner>& corners) {
  const Vec2 turn = Direction(Radians(spec.turn()));
  const auto stand = [&](Vec3 v) {
    if (upright && spec.up() == v1::UP_AXIS_UNSPECIFIED) v = upright->Along(v);
    if (spec.up() != v1::UP_AXIS_Z) v = {v.x, -v.z, v.y};
    return At(Rotate(v.xy(), turn), v.z);
  };
  size_t kept = 0;
  for (size_t i = 0; i < corners.size(); i += 3) {
    std::array triangle = {corners[i], corners[i + 1], corners[i + 2]};
    const Vec3 face = Cross(triangle[1].position - triangle[0].position,
                            triangle[2].position - triangle[0].position);
    for (RawCorner& c : triangle) {
      if (!(Length(c.position) + Length(c.normal) + Length(c.uv) + Length(c.colour) < 1e30)) {
        return DamagedModel("it has a number that is not finite");
      }
      c.position = stand(c.position);
      c.normal = Unit(stand(Length(c.normal) > 0 ? c.normal : face));
    }
    if (Length(face) == 0) continue;
    for (const RawCorner& corner : triangle) corners[kept++] = corner;
  }
  corners.resize(kept);
  return absl::OkStatus();
}

struct Measures {
  Vec3 origin;
  Vec3 size;
};

Measures Measure(const RawModel& raw, Model::Role role) {
  Box plan;
  Box heights;
  for (const RawModel::Part& part : raw.parts) {
    for (const RawCorner& corner : part.corners) {
      plan.Add(corner.position.xy());
      heights.Add(Vec2{corner.position.z, 0});
    }
  }
  // A tree that leans, or a lamp with an arm, stands on its foot.
  constexpr double kFootShare = 0.05;
  Box foot;
  for (const RawModel::Part& part : raw.parts) {
    for (const RawCorner& corner : part.corners) {
      if (corner.position.z - heights.min.x <= kFootShare * heights.size().x) {
        foot.Add(corner.position.xy());
      }
    }
  }
  return {At((role == Model::Role::kBuilding ? plan : foot).centre(), heights.min.x),
          At(plan.size(), heights.size().x)};
}

// Kits differ in the way that a lamp's arm points. One that clearly has an arm gets it to the
// front.
void TurnArmToFront(RawModel& raw) {
  const Measures lamp = Measure(raw, Model::Role::kLamp);
  const Vec2 arm = Measure(raw, Model::Role::kBuilding).origin.xy() - lamp.origin.xy();
  if (!(Length(arm) > 0.2 * std::max(lamp.size.x, lamp.size.y))) return;
  const Vec2 turn = Unit(Vec2{-arm.y, -arm.x});
  for (RawModel::Part& part : raw.parts) {
    for (RawCorner& corner : part.corners) {
      for (Vec3* v : {&corner.position, &corner.normal}) *v = At(Rotate(v->xy(), turn), v->z);
    }
  }
}

double ChooseUnit(const v1::Model& spec, std::optional<double> named, Vec3 size, Model& model) {
  if (spec.has_unit()) return spec.unit();
  const LikelySize& likely = kLikelySizes[static_cast<int>(model.role)];
  const bool building = model.role == Model::Role::kBuilding;
  const double measure = building ? std::max(size.x, size.y) : size.z;
  // Many exporters name a unit by default, and write metres all the same.
  for (const double unit : {named.value_or(1), 1.0}) {
    if (measure * unit >= likely.least && measure * unit <= likely.most) return unit;
  }
  model.notes.push_back(Text("is not in metres, so it is made ", likely.usual,
                             building ? " m across" : " m high", " (see --model-unit)"));
  return likely.usual / measure;
}

// A picture of a format that is known and not read leaves the model plain, as a missing one does.
void DropUnreadPictures(RawModel& raw, Model& model) {
  for (size_t i = 0; i < raw.pictures.size(); ++i) {
    const auto& [name, file] = raw.pictures[i];
    const FileFormat format = RecogniseFile(name, file.bytes);
    if (format.id != FileFormat::kUnsupported) continue;
    model.notes.push_back(
        Text("is left without ", Quote(name), ", which is ", format.name, "; ", format.advice));
    raw.DropPicture(static_cast<int>(i));
  }
}

}  // namespace

absl::StatusOr<ModelPtr> FinishModel(const v1::Model& spec, RawModel raw) {
  const auto model = std::make_shared<Model>();
  model->name = spec.name();
  if (spec.role() == v1::MODEL_ROLE_TREE) model->role = Model::Role::kTree;
  if (spec.role() == v1::MODEL_ROLE_LAMP) model->role = Model::Role::kLamp;
  model->min_scale = spec.has_min_scale() ? spec.min_scale() : kDefaultMinScale;
  model->max_scale =
      spec.has_max_scale() ? spec.max_scale() : std::max(kDefaultMaxScale, model->min_scale);
  if (!spec.has_min_scale()) model->min_scale = std::min(model->min_scale, model->max_scale);
  if (model->min_scale > model->max_scale) {
    return absl::InvalidArgumentError("minScale is above maxScale");
  }
  for (const std::string& name : raw.missing) {
    model->notes.push_back(Text("names ", Quote(name), ", which is not with it"));
  }
  DropUnreadPictures(raw, *model);
  for (RawModel::Part& part : raw.parts) RETURN_IF_ERROR(StandUp(spec, raw.upright, part.corners));
  if (model->role == Model::Role::kLamp && !spec.has_turn()) TurnArmToFront(raw);
  const auto [origin, size] = Measure(raw, model->role);
  if (!(size.x > 0 && size.y > 0 && size.z > 0)) {
    return absl::InvalidArgumentError("it has no faces, or they are all in one plane");
  }
  const double unit = ChooseUnit(spec, raw.unit, size, *model);
  model->size = size * unit;
  const double longest = std::max({model->size.x, model->size.y, model->size.z});
  if (longest < kSmallest || longest > kLargest) {
    return absl::InvalidArgumentError(absl::StrCat(
        "it would be ", longest, " m long; choose a unit (--model-unit) that makes it ", kSmallest,
        " to ", kLargest, " m"));
  }
  RETURN_IF_ERROR(MakePrototype(raw, origin, unit, *model));
  return model;
}

}  // namespace citygen
