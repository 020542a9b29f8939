// Builds a city inside the game, with no server.

#include <iostream>

#include "core/generator/generator.h"
#include "core/layout/make_city.h"

namespace {

// This city names no files.
struct NoAssets final : citygen::AssetSource {
  absl::StatusOr<std::shared_ptr<const std::string>> Read(
      const citygen::v1::AssetRef& /*ref*/) const override {
    return absl::NotFoundError("no assets");
  }
};

}  // namespace

int main() {
  citygen::v1::CityRecipe recipe;
  recipe.set_size(1000);
  const auto city = citygen::MakeCity(recipe, NoAssets());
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
