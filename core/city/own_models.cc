#include "core/city/own_models.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/document/fields.h"
#include "core/document/library_names.h"
#include "core/import/models/read_model.h"

namespace citygen {
namespace {

constexpr int kMaxModels = 64;
// Of all together, as any chunk may hold each of them once.
constexpr size_t kMaxModelTriangles = 500'000;

int FindModel(const v1::City& settings, const std::string& name) {
  for (int i = 0; i < settings.models_size(); ++i) {
    if (settings.models(i).name() == name) return i;
  }
  return -1;
}

absl::Status ModelFault(const std::string& name, absl::string_view fault) {
  return absl::InvalidArgumentError(absl::StrCat("models: ", Quote(name), " ", fault));
}

}  // namespace

absl::StatusOr<std::vector<ModelPtr>> LoadModels(const v1::City& settings, const Network& before,
                                                 const AssetSource& assets) {
  if (settings.models_size() > kMaxModels) {
    return absl::InvalidArgumentError(absl::StrCat("models: at most ", kMaxModels, " are allowed"));
  }
  std::vector<ModelPtr> models;
  size_t triangles = 0;
  for (const v1::Model& spec : settings.models()) {
    const std::string& name = spec.name();
    if (!IsLibraryName(name)) return ModelFault(name, kLibraryNameRule);
    if (FindModel(settings, name) != models.size()) return ModelFault(name, "comes twice");
    if (!spec.has_file()) return ModelFault(name, "needs a file");
    const int old = FindModel(*before.settings, name);
    if (old >= 0 && Same(before.settings->models(old), spec)) {
      models.push_back(before.models[old]);
    } else {
      ASSIGN_OR_RETURN(models.emplace_back(), ReadModel(spec, assets));
    }
    for (const MeshPart& part : models.back()->prototype->parts) {
      triangles += part.indices.size() / 3;
    }
    if (triangles > kMaxModelTriangles) {
      return ModelFault(name, "takes the city's models past 500,000 triangles in all");
    }
  }
  return models;
}

void SetModel(const v1::Model& model, v1::City& settings) {
  const int old = FindModel(settings, model.name());
  *(old >= 0 ? settings.mutable_models(old) : settings.add_models()) = model;
}

absl::Status DeleteModel(const std::string& name, v1::City& settings) {
  const int old = FindModel(settings, name);
  if (old < 0) return absl::NotFoundError("name: the city has no model " + Quote(name));
  settings.mutable_models()->DeleteSubrange(old, 1);
  return absl::OkStatus();
}

}  // namespace citygen
