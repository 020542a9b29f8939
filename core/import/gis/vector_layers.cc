#include "core/import/gis/vector_layers.h"

#include <ogr_api.h>

#include "absl/strings/ascii.h"
#include "citygen/v1/asset.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/import/files/plain_text.h"

namespace citygen {
namespace {

// Whether a word of `name` starts with one of the hints.
bool IsHinted(std::string_view name, const LayerWish& wish) {
  const std::string lower = Lowered(name);
  for (size_t i = 0; i < name.size(); ++i) {
    const bool starts_word = i == 0 || !absl::ascii_isalpha(name[i - 1]) ||
                             (absl::ascii_isupper(name[i]) && absl::ascii_islower(name[i - 1]));
    const auto follows = [&](std::string_view hint) {
      return lower.compare(i, hint.size(), hint) == 0;
    };
    if (starts_word && std::ranges::any_of(wish.hints, follows)) return true;
  }
  return false;
}

bool HasHintedField(const VectorLayer& layer, const LayerWish& wish) {
  OGRFeatureDefnH schema = OGR_L_GetLayerDefn(layer.handle);
  for (int i = 0; i < OGR_FD_GetFieldCount(schema); ++i) {
    if (IsHinted(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(schema, i)), wish)) return true;
  }
  return false;
}

bool HasShape(const VectorLayer& layer, const LayerWish& wish) {
  // Only a layer of mixed shapes needs more than its first to tell.
  const bool mixed = OGR_GT_Flatten(OGR_L_GetGeomType(layer.handle)) == wkbUnknown;
  bool found = false;
  for (int left = mixed ? 100'000 : 100; left > 0 && !found; --left) {
    OGRFeatureH feature = OGR_L_GetNextFeature(layer.handle);
    if (feature == nullptr) break;
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    found = geometry != nullptr && OGR_G_GetDimension(geometry) == (wish.areas ? 2 : 1);
    OGR_F_Destroy(feature);
  }
  OGR_L_ResetReading(layer.handle);
  return found;
}

// Returns false, and keeps all, if none passes.
template <typename Item, typename Test>
bool KeepIfAny(std::vector<Item>& items, Test passes) {
  std::vector<Item> kept;
  std::ranges::copy_if(items, std::back_inserter(kept), passes);
  if (kept.empty()) return false;
  items = std::move(kept);
  return true;
}

std::string ListLayers(const std::vector<VectorLayer>& layers) {
  std::vector<std::string> names(layers.size());
  std::ranges::transform(layers, names.begin(), &VectorLayer::name);
  return ListNames(names);
}

absl::StatusOr<std::vector<VectorLayer>> OpenLayers(const v1::AssetRef& file,
                                                    const AssetView& content,
                                                    const AssetSource& assets,
                                                    const std::vector<std::string>& members) {
  constexpr size_t kMostMembers = 32;
  if (members.size() > kMostMembers) {
    return FileFault(file, "it holds over 32 vector files; unpack it, or name one as the layer");
  }
  std::vector<VectorLayer> layers;
  for (const std::string& member : members) {
    ASSIGN_OR_RETURN(InputFile input, OpenInput(file, content, assets, member));
    ASSIGN_OR_RETURN(const std::shared_ptr<GdalFile> opened,
                     GdalFile::Open(file, std::move(input), GdalFile::Kind::kVector));
    for (int i = 0; i < GDALDatasetGetLayerCount(opened->dataset()); ++i) {
      OGRLayerH layer = GDALDatasetGetLayer(opened->dataset(), i);
      // Many drivers call a layer after the file, which for them has no name of its own.
      const std::string_view own = OGR_L_GetName(layer);
      layers.push_back({AsUtf8(own == "file" ? StemOf(opened->input().name) : own), opened, layer});
    }
  }
  return layers;
}

}  // namespace

absl::StatusOr<ChosenLayers> ChooseLayers(const v1::AssetRef& file, const AssetSource& assets,
                                          const LayerWish& wish) {
  const auto is_named = [&](std::string_view name) { return Lowered(name) == Lowered(wish.name); };
  ASSIGN_OR_RETURN(const AssetView content, assets.View(file));
  ASSIGN_OR_RETURN(std::vector<std::string> members, ListMembers(file, content, FileKind::kVector));
  const size_t all_members = members.size();
  // An archive may hold far more than can be unpacked.
  KeepIfAny(members, [&](const std::string& path) {
    return wish.name.empty() ? IsHinted(StemOf(path), wish) : is_named(StemOf(path));
  });
  if (members.empty()) members.emplace_back();
  ASSIGN_OR_RETURN(std::vector<VectorLayer> layers, OpenLayers(file, content, assets, members));
  const size_t all_layers = layers.size();
  if (!wish.name.empty()) {
    if (KeepIfAny(layers, [&](const VectorLayer& layer) { return is_named(layer.name); }))
      return ChosenLayers{layers};
    return FileFault(file, Text("it has no layer ", Quote(wish.name), " (", wish.option,
                                "); its layers are ", ListLayers(layers)));
  }
  if (layers.size() > 1 && !KeepIfAny(layers, [&](auto& layer) { return HasShape(layer, wish); }))
    layers.resize(1);
  const bool settled =
      layers.size() <= 1 || layers[0].file->input().format.id == FileFormat::kKml ||
      KeepIfAny(layers, [&](const VectorLayer& layer) { return IsHinted(layer.name, wish); }) ||
      KeepIfAny(layers, [&](const VectorLayer& layer) { return HasHintedField(layer, wish); });
  if (!settled && !wish.option.empty()) {
    return FileFault(file, Text("several of its layers could be meant: ", ListLayers(layers),
                                ". Name one with ", wish.option));
  }
  if (all_layers <= 1 && all_members <= 1) return ChosenLayers{layers};
  return ChosenLayers{layers, Text("Of ", Quote(BaseName(file.path())), ", read the layer",
                                   layers.size() > 1 ? "s " : " ", ListLayers(layers), ".")};
}

}  // namespace citygen
