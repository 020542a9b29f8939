#include "core/generator/face_input.h"

#include <algorithm>

#include "citygen/v1/city.pb.h"
#include "core/generator/surroundings.h"
#include "core/models/model.h"

namespace citygen {

FaceRules::FaceRules(std::shared_ptr<const v1::CellParams> own, const CityModel& city)
    : params(std::move(own)), seed(Key(city.seed()).With(params->seed())), terrain(city.terrain()) {
  facades.value = std::make_shared<const Facades>(params->buildings(), city.facade_tiles());
  facades.key = facades->key();
  std::ranges::copy_if(city.models(), std::back_inserter(models), [&](const ModelPtr& model) {
    return model->role != Model::Role::kBuilding ||
           std::ranges::count(params->buildings().models(), model->name, &v1::ModelShare::name) > 0;
  });
}

Keyed<std::vector<ModelPtr>> FaceRules::keyed_models() const {
  Key key;
  for (const ModelPtr& model : models) {
    key = key.With(model->key).WithBytes(model->name).With(static_cast<int>(model->role));
  }
  return {key, models};
}

// These two name every member, so that one that is added and left out does not compile.

Key FaceRules::key() const {
  [[maybe_unused]] const auto& [own, random, tiles, keyed_above, land] = *this;
  return WithKey(*own).key.With(random).With(tiles.key).With(keyed_models().key).With(land->key());
}

Key FaceInput::key() const {
  const auto& [own, given, roads] = *this;
  return given.key().With(roads.key).With(own->anchor).With(own->anchor_direction);
}

FaceInput FaceInput::Of(const std::shared_ptr<const PlottedCell>& cell, const CityModel& city) {
  return {cell, FaceRules(cell->params, city), SurroundingsOf(cell->face, city)};
}

}  // namespace citygen
