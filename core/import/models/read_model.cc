#include "core/import/models/read_model.h"

#include <map>

#include "absl/strings/str_cat.h"
#include "citygen/v1/material.pb.h"
#include "citygen/v1/model.pb.h"
#include "core/base/append.h"
#include "core/base/status.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/import/files/file_format.h"
#include "core/import/files/file_name.h"
#include "core/import/files/plain_text.h"
#include "core/import/isolation/isolated_reader.h"
#include "core/import/models/finish_model.h"
#include "core/import/models/raw_model.h"

namespace citygen {

template <>
inline constexpr auto kWireMembers<MeshPart> = std::tuple(&MeshPart::material, &MeshPart::lines,
                                                          &MeshPart::vertices, &MeshPart::indices,
                                                          &MeshPart::visibility);
template <>
inline constexpr auto kWireMembers<Prototype> = std::tuple(&Prototype::name, &Prototype::parts,
                                                           &Prototype::radius, &Prototype::height);
template <>
inline constexpr auto kWireMembers<Model> = std::tuple(&Model::name, &Model::role,
                                                       &Model::prototype, &Model::size,
                                                       &Model::min_scale, &Model::max_scale,
                                                       &Model::materials, &Model::notes,
                                                       &Model::key);

namespace {

std::string LowerBaseName(std::string_view path) { return Lowered(AsUtf8(BaseName(path))); }

absl::StatusOr<RawModel> ReadByFormat(const v1::AssetRef& file, std::string_view bytes,
                                      const OpenNamed& open) {
  if (bytes.empty()) return absl::InvalidArgumentError("it is empty");
  const FileFormat format = RecogniseFile(file.path(), bytes);
  if (format.id == FileFormat::kGltf) return ReadGltf(bytes, open);
  if (format.id == FileFormat::kObj) return ReadObj(bytes, open);
  if (format.id == FileFormat::kFbx) return ReadFbx(bytes, open);
  if (format.id == FileFormat::kCollada) return ReadCollada(bytes, open);
  return absl::InvalidArgumentError(format.Refusal("an .obj, .gltf, .glb, .fbx or .dae file"));
}

absl::StatusOr<RawModel> ReadRaw(const v1::AssetRef& file, std::string_view bytes,
                                 const OpenNamed& open) {
  size_t total = bytes.size();
  if (total > kMostModelBytes) return TooManyBytes();
  const auto open_counted = [&](const std::string& name) -> absl::StatusOr<AssetView> {
    if (total > kMostModelBytes) return TooManyBytes();
    ASSIGN_OR_RETURN(AssetView named, open(name));
    if ((total += named.bytes.size()) > kMostModelBytes) return TooManyBytes();
    return named;
  };
  absl::StatusOr<RawModel> raw = ReadByFormat(file, bytes, open_counted);
  if (total > kMostModelBytes) return TooManyBytes();
  return raw;
}

absl::Status Blamed(const v1::AssetRef& file, const absl::Status& status) {
  if (status.ok()) return status;
  return Prefixed(Quote(file.path()) + ": ", status);
}

absl::StatusOr<ModelPtr> ReadInPlace(const v1::Model& spec, const AssetSource& assets) {
  ASSIGN_OR_RETURN(const AssetView content, assets.View(spec.file()));
  // A companion that is listed but cannot be read must not pass for one that is absent.
  absl::Status unread;
  const auto open = [&](const std::string& name) -> absl::StatusOr<AssetView> {
    std::optional<AssetView> found;
    for (const v1::AssetRef& companion : spec.file().companions()) {
      if (LowerBaseName(companion.path()) != LowerBaseName(name)) continue;
      absl::StatusOr<AssetView> file = assets.View(companion);
      if (file.ok() && found && found->bytes != file->bytes) {
        file =
            Blamed(spec.file(),
                   absl::InvalidArgumentError(Text("several of its files are called ",
                                                   Quote(LowerBaseName(name)), "; rename them")));
      }
      unread.Update(file.status());
      if (!file.ok()) return file;
      found = *std::move(file);
    }
    if (!found) return absl::NotFoundError(name);
    return *std::move(found);
  };
  absl::StatusOr<RawModel> raw = ReadRaw(spec.file(), content.bytes, open);
  RETURN_IF_ERROR(unread);
  RETURN_IF_ERROR(Blamed(spec.file(), raw.status()));
  absl::StatusOr<ModelPtr> model = FinishModel(spec, *std::move(raw));
  RETURN_IF_ERROR(Blamed(spec.file(), model.status()));
  return model;
}

const IsolatedReader<ModelPtr, v1::Model> kModelReader("model", ReadInPlace);

}  // namespace

absl::Status DamagedModel(std::string_view detail) {
  const std::string line = OneLine(detail);
  return absl::InvalidArgumentError(
      Text("it is damaged or cut short", line.empty() ? "" : " (" + line + ")"));
}

absl::StatusOr<ModelPtr> ReadModel(const v1::Model& spec, const AssetSource& assets) {
  return kModelReader(spec.file(), spec, assets);
}

void FindModelFiles(
    v1::AssetRef& file, const AssetSource& assets,
    const std::function<std::optional<std::string>(const std::string& name)>& locate) {
  const absl::StatusOr<AssetView> content = assets.View(file);
  if (!content.ok()) return;
  std::map<std::string, v1::AssetRef> found;
  const auto open = [&](const std::string& name) -> absl::StatusOr<AssetView> {
    const std::optional<std::string> path = locate(name);
    if (!path) return absl::NotFoundError(name);
    v1::AssetRef& companion = found[*path];
    companion.set_path(*path);
    return assets.View(companion);
  };
  ReadRaw(file, content->bytes, open).IgnoreError();
  for (const auto& [path, companion] : found) *file.add_companions() = companion;
}

}  // namespace citygen
