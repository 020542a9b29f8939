#include "tests/core/layout/fixture.h"

#include "core/document/json.h"

namespace citygen {

absl::StatusOr<NewCity> TryMake(const std::string& recipe, const std::string& file) {
  struct OneFile : AssetSource {
    absl::StatusOr<std::shared_ptr<const std::string>> Read(const v1::AssetRef&) const override {
      return content;
    }
    std::shared_ptr<const std::string> content;
  } assets;
  assets.content = std::make_shared<const std::string>(file);
  v1::CityRecipe parsed;
  EXPECT_EQ(ParseJson(recipe, parsed), absl::OkStatus());
  return MakeCity(parsed, assets);
}

NewCity Make(const std::string& recipe, const std::string& file) {
  return TryMake(recipe, file).value();
}

std::string ErrorOf(const std::string& recipe, const std::string& file) {
  return TryMake(recipe, file).status().ToString();
}

}  // namespace citygen
