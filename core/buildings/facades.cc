#include "citygen/v1/city.pb.h"
#include "core/buildings/building.h"

namespace citygen {

Facades::Facades(const v1::BuildingParams& params, std::span<const v1::FacadeTile> own) {
  for (const std::string& name : params.facades()) {
    const std::string& material = names_.emplace_back("facade/" + name);
    const auto tile = std::ranges::find(own, name, &v1::FacadeTile::name);
    const auto* built_in = std::ranges::find(material::kFacades, material, &MaterialSpec::name);
    if (tile != own.end()) {
      specs_.push_back({material, tile->width(), tile->height(), static_cast<int>(tile->bays()),
                        static_cast<int>(tile->storeys())});
    } else if (built_in != material::kFacades.end()) {
      specs_.push_back(*built_in);
    }
  }
  if (specs_.empty()) specs_.push_back(material::kFacades[2]);
  for (const MaterialSpec& spec : specs_) {
    key_ = key_.WithBytes(spec.name)
               .With(spec.width)
               .With(spec.height)
               .With(spec.bays)
               .With(spec.storeys);
  }
}

}  // namespace citygen
