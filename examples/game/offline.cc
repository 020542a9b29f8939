// Builds a city inside the game, with no server.

#include <iostream>

#include "core/document/asset_refs.h"
#include "core/generator/generator.h"
#include "core/layout/make_city.h"

int main() {
  citygen::v1::CityRecipe recipe;
  recipe.set_size(1000);
  const auto city = citygen::MakeCity(recipe, citygen::NoAssets());
  if (!city.ok()) {
    std::cerr << city.status() << "\n";
    return 1;
  }
  const citygen::ThreadPool pool;
  const auto build = citygen::Generator(pool).Build(city->model);
  size_t bytes = 0;
  for (const citygen::ChunkPtr& chunk : build->Chunks()) {
    bytes += chunk->Encoded(citygen::v1::ENCODING_PLAIN).size();
  }
  std::cout << build->counts().buildings << " buildings in " << bytes << " bytes of GLB\n";
}
