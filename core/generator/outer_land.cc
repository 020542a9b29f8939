#include "core/generator/outer_land.h"

#include "core/generator/countryside.h"
#include "core/generator/text_map_land.h"

namespace citygen {

std::shared_ptr<const OuterLand> OuterLand::Of(const CityModel& model, const OuterLand* previous) {
  return model.text_map() ? MakeTextMapLand(model, previous) : MakeCountryside(model, previous);
}

Box Horizon(const CityModel& model) { return OuterLand::Of(model, nullptr)->extent(); }

}  // namespace citygen
