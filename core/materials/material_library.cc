#include "core/materials/material_library.h"

#include <algorithm>
#include <deque>
#include <map>
#include <mutex>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/synchronization/mutex.h"
#include "citygen/v1/city.pb.h"
#include "citygen/v1/material.pb.h"
#include "core/materials/bake.h"
#include "core/materials/facade_tile.h"
#include "core/materials/painters.h"

namespace citygen {
namespace {

using SharedMaterial = std::shared_ptr<const v1::Material>;

constexpr size_t kTilesKept = 64;

std::vector<MaterialSpec> Catalogue() {
  std::vector<MaterialSpec> specs(material::kSurfaces.begin(), material::kSurfaces.end());
  specs.insert(specs.end(), material::kFacades.begin(), material::kFacades.end());
  return specs;
}

SharedMaterial Paint(const MaterialSpec& spec) {
  for (const auto painters : {material::SurfacePainters(), material::ModernFacadePainters(),
                              material::TraditionalFacadePainters()}) {
    for (const material::Painter& painter : painters) {
      if (painter.name != spec.name) continue;
      material::Canvas canvas(spec, painter.columns, painter.rows);
      painter.paint(canvas, Key().WithBytes(spec.name));
      return std::make_shared<v1::Material>(material::Bake(canvas));
    }
  }
  return nullptr;
}

// A picture that is known only by its path may change, so its tile is not kept.
bool IsNamedByContent(const v1::FacadeTile& tile) {
  return std::ranges::all_of(
      std::array{&tile.colour(), &tile.normal(), &tile.relief()},
      [](const v1::AssetRef* ref) { return ref->path().empty() || !ref->sha256().empty(); });
}

}  // namespace

struct MaterialLibrary::State {
  struct Entry {
    MaterialSpec spec;
    std::once_flag painted;
    SharedMaterial material;
  };
  std::map<std::string_view, Entry> built_in;

  absl::Mutex mutex;
  // By the tile's bytes, oldest first.
  std::deque<std::pair<std::string, SharedMaterial>> tiles ABSL_GUARDED_BY(mutex);
};

std::vector<std::string> MaterialNames(const v1::City& city) {
  std::vector<std::string> names;
  for (const MaterialSpec& spec : Catalogue()) names.emplace_back(spec.name);
  for (const v1::FacadeTile& tile : city.facade_tiles()) {
    std::string name = "facade/" + tile.name();
    if (std::ranges::find(names, name) == names.end()) names.push_back(std::move(name));
  }
  return names;
}

absl::Status CheckFacadeTile(const v1::FacadeTile& tile, const AssetSource& assets) {
  return material::ReadFacadeTile(tile, assets).status();
}

MaterialLibrary::MaterialLibrary() : state_(std::make_unique<State>()) {
  for (const MaterialSpec& spec : Catalogue()) state_->built_in[spec.name].spec = spec;
}

MaterialLibrary::~MaterialLibrary() = default;

absl::StatusOr<SharedMaterial> MaterialLibrary::BuiltIn(std::string_view name) {
  if (const auto found = state_->built_in.find(name); found != state_->built_in.end()) {
    State::Entry& entry = found->second;
    std::call_once(entry.painted, [&] { entry.material = Paint(entry.spec); });
    if (entry.material) return entry.material;
  }
  return absl::NotFoundError(
      absl::StrCat("no material is called \"", absl::CHexEscape(std::string(name)), "\""));
}

absl::StatusOr<SharedMaterial> MaterialLibrary::Find(std::string_view name, const v1::City& city,
                                                     const AssetSource& assets) {
  const auto tile = std::ranges::find_if(city.facade_tiles(), [&](const v1::FacadeTile& own) {
    return "facade/" + own.name() == name;
  });
  if (tile == city.facade_tiles().end()) return BuiltIn(name);

  std::string key = tile->SerializeAsString();
  {
    const absl::MutexLock lock(&state_->mutex);
    for (const auto& [kept, material] : state_->tiles) {
      if (kept == key) return material;
    }
  }
  auto read = material::ReadFacadeTile(*tile, assets);
  if (!read.ok()) return read.status();
  SharedMaterial material = std::make_shared<v1::Material>(*std::move(read));
  if (IsNamedByContent(*tile)) {
    const absl::MutexLock lock(&state_->mutex);
    state_->tiles.emplace_back(std::move(key), material);
    if (state_->tiles.size() > kTilesKept) state_->tiles.pop_front();
  }
  return material;
}

}  // namespace citygen
