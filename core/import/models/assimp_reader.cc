// FBX and COLLADA.

#include "citygen/v1/asset.pb.h"
#include "core/base/append.h"
#include "core/import/files/file_name.h"
#include "core/import/files/plain_text.h"
#include "core/import/isolation/isolated_reader.h"
#include "core/import/models/assimp_library.h"
#include "core/import/models/fbx_records.h"
#include "core/import/models/raw_model.h"

namespace citygen {

template <>
inline constexpr auto kWireMembers<RawModel::Picture> = std::tuple(&RawModel::Picture::name,
                                                                   &RawModel::Picture::file);
template <>
inline constexpr auto kWireMembers<RawModel::Part> = std::tuple(&RawModel::Part::picture,
                                                                &RawModel::Part::corners,
                                                                &RawModel::Part::visibility,
                                                                &RawModel::Part::mask,
                                                                &RawModel::Part::alpha_unstated);
template <>
inline constexpr auto kWireMembers<RawModel> = std::tuple(&RawModel::pictures, &RawModel::parts,
                                                          &RawModel::missing, &RawModel::unit,
                                                          &RawModel::upright);

namespace {

Vec3 Widened(const aiVector3D& v) { return {v.x, v.y, v.z}; }

Affine AffineOf(const aiMatrix4x4& m) {
  return {{m.a1, m.b1, m.c1}, {m.a2, m.b2, m.c2}, {m.a3, m.b3, m.c3}, {m.a4, m.b4, m.c4}};
}

void FindFbxFrame(const aiMetadata& settings, RawModel& model) {
  double centimetres = 0;
  if (float narrow = 0; settings.Get("UnitScaleFactor", narrow)) centimetres = narrow;
  settings.Get("UnitScaleFactor", centimetres);
  if (centimetres > 0) model.unit = centimetres / 100;
  const auto axis = [&](const std::string& name, int32_t index) {
    int32_t sign = 1;
    settings.Get(name, index);
    settings.Get(name + "Sign", sign);
    return Vec3{1.0 * (index == 0), 1.0 * (index == 1), 1.0 * (index == 2)} * (sign < 0 ? -1 : 1);
  };
  const Vec3 up = axis("UpAxis", 1);
  const Vec3 front = axis("FrontAxis", 2);
  const Vec3 right = Cross(up, front);
  if (Length(right) == 0) return;
  model.upright = {{right.x, up.x, front.x}, {right.y, up.y, front.y}, {right.z, up.z, front.z}};
}

// The library puts a COLLADA file's unit and up axis into the root's transform.
void FindColladaFrame(const aiNode& root, RawModel& model) {
  const Affine frame = AffineOf(root.mTransformation);
  if (!(Length(frame.x) > 0)) return;
  model.unit = Length(frame.x);
  model.upright = {Unit(frame.x), Unit(frame.y), Unit(frame.z)};
}

class SceneFlattener {
 public:
  explicit SceneFlattener(const aiScene& scene) : scene_(scene) {}

  absl::StatusOr<RawModel> Run() && {
    std::vector<std::pair<const aiNode*, Affine>> nodes = {{scene_.mRootNode, {}}};
    for (size_t i = 0; i < nodes.size(); ++i) {
      if (nodes.size() > kMostModelNodes)
        return absl::InvalidArgumentError("it has over 100,000 nodes");
      const auto [node, place] = nodes[i];
      for (const aiNode* child : std::span(node->mChildren, node->mNumChildren))
        nodes.emplace_back(child, place.Then(AffineOf(child->mTransformation)));
      for (const unsigned mesh : std::span(node->mMeshes, node->mNumMeshes)) {
        if (mesh < scene_.mNumMeshes) RETURN_IF_ERROR(Add(*scene_.mMeshes[mesh], place));
      }
    }
    return std::move(model_);
  }

 private:
  absl::Status Add(const aiMesh& mesh, const Affine& place) {
    if (mesh.mMaterialIndex >= scene_.mNumMaterials) return DamagedModel("a mesh has no material");
    const aiMaterial& material = *scene_.mMaterials[mesh.mMaterialIndex];
    AssimpScene::Texture texture = AssimpScene::TextureOf(material, aiTextureType_DIFFUSE);
    if (texture.name.empty()) texture = AssimpScene::TextureOf(material, aiTextureType_BASE_COLOR);
    RawModel::Part part = {
        .picture = FindPicture(texture.name),
        .visibility = VisibilityAt(AssimpScene::NumbersOf(material, "$mat.opacity", {1, 1, 1}).x),
        .mask = FindPicture(AssimpScene::TextureOf(material, aiTextureType_OPACITY).name),
        .alpha_unstated = true};
    part.visibility.double_sided = AssimpScene::IsSet(material, "$mat.twosided");
    // As in the programs that write these files, a picture replaces the colour.
    const Vec3 paint =
        part.picture >= 0
            ? Vec3{1, 1, 1}
            : Widened(AssimpScene::NumbersOf(material, "$clr.diffuse", {0.6F, 0.6F, 0.6F}));
    const aiVector3D* uvs =
        mesh.mTextureCoords[mesh.HasTextureCoords(texture.uv_set) ? texture.uv_set : 0];
    for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
      if (face.mNumIndices != 3) continue;
      if (++triangles_ > kMostModelTriangles) return TooManyTriangles();
      for (const int slot : place.mirrors() ? std::array{0, 2, 1} : std::array{0, 1, 2}) {
        const unsigned i = face.mIndices[slot];
        if (i >= mesh.mNumVertices) return DamagedModel("a face names a vertex that is not there");
        RawCorner corner = {.position = place.Place(Widened(mesh.mVertices[i])), .colour = paint};
        if (mesh.HasNormals()) corner.normal = place.Normal(Widened(mesh.mNormals[i]));
        if (uvs != nullptr) corner.uv = {uvs[i].x, 1.0 - uvs[i].y};
        if (const aiColor4D* own = mesh.mColors[0]; own != nullptr && IsColoured(mesh))
          corner.colour = {own[i].r, own[i].g, own[i].b};
        part.corners.push_back(corner);
      }
    }
    if (!part.corners.empty()) model_.parts.push_back(std::move(part));
    return absl::OkStatus();
  }

  // Many files have a layer of vertex colours that nobody painted.
  bool IsColoured(const aiMesh& mesh) {
    const auto [known, is_new] = coloured_.try_emplace(&mesh);
    const std::span colours(mesh.mColors[0], mesh.mNumVertices);
    const auto all_are = [&](float grey) {
      return std::ranges::all_of(
          colours, [&](auto& c) { return c.r == grey && c.g == grey && c.b == grey; });
    };
    if (is_new) known->second = !all_are(0) && !all_are(1);
    return known->second;
  }

  // One that is not embedded is left without its bytes.
  int FindPicture(const std::string& name) {
    if (name.empty()) return -1;
    const auto [known, is_new] = pictures_.try_emplace(name, model_.pictures.size());
    if (!is_new) return known->second;
    RawModel::Picture& picture = model_.pictures.emplace_back(RawModel::Picture{name});
    for (unsigned i = 0; i < scene_.mNumTextures; ++i) {
      const aiTexture& own = *scene_.mTextures[i];
      if (own.mHeight != 0 ||
          (name != Text("*", i) && BaseName(name) != BaseName(own.mFilename.C_Str())))
        continue;
      picture.file = OwnedBytes({reinterpret_cast<const char*>(own.pcData), own.mWidth});
      if (name.starts_with('*')) picture.name = Text("picture ", i, ".", own.achFormatHint);
    }
    return known->second;
  }

  const aiScene& scene_;
  RawModel model_;
  std::map<std::string, int> pictures_;
  std::map<const aiMesh*, bool> coloured_;
  size_t triangles_ = 0;
};

absl::StatusOr<RawModel> ImportScene(const AssetView& content, const bool& fbx,
                                     const AssetSource&) {
  AssetView text;
  if (fbx && content.bytes.starts_with("Kaydara")) {
    ASSIGN_OR_RETURN(std::string closed, WithListsClosed(content.bytes));
    text = OwnedBytes(std::move(closed));
  } else {
    text = fbx ? PlainText(content) : PlainXml(content);
  }
  ASSIGN_OR_RETURN(const AssimpScene imported,
                   AssimpScene::Import(text.bytes, fbx ? ".fbx" : ".dae"));
  const aiScene& scene = *imported;
  if (scene.mRootNode == nullptr || (scene.mFlags & AI_SCENE_FLAGS_INCOMPLETE) != 0)
    return RawModel{};
  ASSIGN_OR_RETURN(RawModel model, SceneFlattener(scene).Run());
  if (fbx && scene.mMetaData != nullptr) FindFbxFrame(*scene.mMetaData, model);
  if (!fbx) FindColladaFrame(*scene.mRootNode, model);
  return model;
}

const IsolatedReader<RawModel, AssetView, bool> kSceneReader("scene", ImportScene,
                                                             /*fragile=*/true);

absl::StatusOr<RawModel> ReadScene(std::string_view bytes, bool fbx, const OpenNamed& open) {
  ASSIGN_OR_RETURN(RawModel model, kSceneReader(v1::AssetRef(), {bytes}, fbx, OneAsset("")));
  for (size_t i = 0; i < model.pictures.size(); ++i) {
    RawModel::Picture& picture = model.pictures[i];
    if (!picture.file.bytes.empty()) continue;
    picture.file = open(picture.name).value_or(AssetView{});
    if (!picture.file.bytes.empty()) continue;
    model.missing.push_back(picture.name);
    model.DropPicture(static_cast<int>(i));
  }
  return model;
}

}  // namespace

absl::StatusOr<RawModel> ReadFbx(std::string_view bytes, const OpenNamed& open) {
  return ReadScene(bytes, /*fbx=*/true, open);
}

absl::StatusOr<RawModel> ReadCollada(std::string_view bytes, const OpenNamed& open) {
  return ReadScene(bytes, /*fbx=*/false, open);
}

}  // namespace citygen
