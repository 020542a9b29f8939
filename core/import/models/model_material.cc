#include "core/import/models/model_material.h"

#include <set>

#include "absl/strings/str_cat.h"
#include "citygen/v1/asset.pb.h"
#include "citygen/v1/material.pb.h"
#include "core/base/status_macros.h"
#include "core/import/gis/picture.h"
#include "core/materials/bake.h"
#include "core/materials/facade_tile.h"
#include "core/models/model.h"

namespace citygen {
namespace {

constexpr size_t kPictureBytes = 900'000;
constexpr float kRoughness = 0.8F;

class OneAsset final : public AssetSource {
 public:
  explicit OneAsset(std::string_view bytes) : bytes_(std::make_shared<const std::string>(bytes)) {}
  absl::StatusOr<std::shared_ptr<const std::string>> Read(const v1::AssetRef&) const override {
    return bytes_;
  }

 private:
  std::shared_ptr<const std::string> bytes_;
};

}  // namespace

absl::StatusOr<std::shared_ptr<const v1::Material>> MakeModelMaterial(
    const RawModel::Picture* picture) {
  const auto made = std::make_shared<v1::Material>();
  made->set_roughness(kRoughness);
  if (picture == nullptr) {
    material::Describe({"model"}, *made);
    v1::LinearColour& white = *made->mutable_base_colour();
    white.set_red(1);
    white.set_green(1);
    white.set_blue(1);
    return made;
  }
  v1::AssetRef file;
  file.set_path(picture->name);
  ASSIGN_OR_RETURN(const Picture read, ReadPicture(file, OneAsset(picture->file.bytes)));
  material::Picture colour = {read.width, read.height};
  colour.pixels.reserve(3 * read.pixels.size());
  for (const Picture::Pixel& pixel : read.pixels) {
    colour.pixels.insert(colour.pixels.end(), pixel.begin(), pixel.end());
  }
  const uint64_t hash = Key().WithBytes(picture->file.bytes).value();
  material::Describe({absl::StrCat("model/", absl::Hex(hash, absl::kZeroPad16))}, *made);
  material::SetColour(material::Fitted(std::move(colour), kPictureBytes), *made);
  return made;
}

}  // namespace citygen
