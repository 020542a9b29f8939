#include <map>
#include <span>

#include "core/base/status_macros.h"
#include "core/import/files/plain_text.h"
#include "core/import/models/gltf_parser.h"
#include "core/import/models/gltf_values.h"

namespace citygen {
namespace {

Visibility VisibilityOf(const tinygltf::Material* material) {
  if (material == nullptr) return {};
  const auto level = [](double share) {
    return static_cast<uint8_t>(std::lround(255 * std::clamp(share, 0.0, 1.0)));
  };
  Visibility visibility = {.double_sided = material->doubleSided};
  const bool mask = SameLetters(material->alphaMode, "MASK");
  if (!mask && !SameLetters(material->alphaMode, "BLEND")) return visibility;
  visibility.alpha = mask ? Visibility::Alpha::kMask : Visibility::Alpha::kBlend;
  if (mask) visibility.cutoff = level(material->alphaCutoff);
  if (const auto factor = PaintOf(material).baseColorFactor; factor.size() == 4)
    visibility.opacity = level(factor[3]);
  return visibility;
}

// A picture of a newer format is named by an extension, with or without an older one beside it.
int SourceOf(const tinygltf::Texture& texture) {
  for (const auto& [name, value] : texture.extensions) {
    if (texture.source < 0 && value.Has("source")) return value.Get("source").GetNumberAsInt();
  }
  return texture.source;
}

class Flattener {
 public:
  explicit Flattener(const tinygltf::Model& gltf) : gltf_(gltf) {}

  absl::StatusOr<RawModel> Run() && {
    const auto* scene = ItemAt(gltf_.scenes, std::max(gltf_.defaultScene, 0));
    if (scene == nullptr) return absl::InvalidArgumentError("it has no scene");
    std::vector<std::pair<int, Affine>> nodes;
    for (const int root : scene->nodes) nodes.emplace_back(root, Affine{});
    for (size_t i = 0; i < nodes.size(); ++i) {
      const auto* node = ItemAt(gltf_.nodes, nodes[i].first);
      if (node == nullptr) return DamagedModel("it names a node that is not there");
      if (nodes.size() > kMostModelNodes) {
        return absl::InvalidArgumentError("it has over 100,000 nodes, or a node inside itself");
      }
      const Affine place = nodes[i].second.Then(TransformOf(*node));
      for (const int child : node->children) nodes.emplace_back(child, place);
      const auto* mesh = ItemAt(gltf_.meshes, node->mesh);
      if (mesh != nullptr) RETURN_IF_ERROR(AddCopies(*node, *mesh, place));
    }
    return std::move(model_);
  }

 private:
  // One, or as many as EXT_mesh_gpu_instancing gives the node.
  absl::Status AddCopies(const tinygltf::Node& node, const tinygltf::Mesh& mesh,
                         const Affine& place) {
    const auto found = node.extensions.find("EXT_mesh_gpu_instancing");
    const auto attribute = [&](const char* name) -> absl::StatusOr<Elements> {
      if (found == node.extensions.end() || !found->second.Has("attributes")) return Elements();
      const tinygltf::Value& attributes = found->second.Get("attributes");
      return attributes.Has(name) ? Elements::Of(gltf_, attributes.Get(name).GetNumberAsInt())
                                  : Elements();
    };
    ASSIGN_OR_RETURN(const Elements moves, attribute("TRANSLATION"));
    ASSIGN_OR_RETURN(const Elements turns, attribute("ROTATION"));
    ASSIGN_OR_RETURN(const Elements scales, attribute("SCALE"));
    const size_t count = std::max({moves.size(), turns.size(), scales.size()});
    for (const tinygltf::Primitive& primitive : mesh.primitives) {
      if (count == 0) RETURN_IF_ERROR(Add(primitive, place));
      for (size_t i = 0; i < count; ++i) {
        const Affine copy = Composed(moves.At(i), turns.At(i), turns.Fourth().At(i, {1}).x,
                                     scales.At(i, {1, 1, 1}));
        RETURN_IF_ERROR(Add(primitive, place.Then(copy)));
      }
    }
    return absl::OkStatus();
  }

  absl::Status Add(const tinygltf::Primitive& primitive, const Affine& place) {
    // Even one that adds nothing counts, so that the work has a bound.
    if (++primitives_ > kMostModelTriangles) return TooManyTriangles();
    if (primitive.mode < TINYGLTF_MODE_TRIANGLES) return absl::OkStatus();
    const tinygltf::Material* material = ItemAt(gltf_.materials, primitive.material);
    const auto paint = PaintOf(material);
    const auto attribute = [&](const std::string& name) {
      const auto found = primitive.attributes.find(name);
      return found == primitive.attributes.end() ? Elements() : Elements::Of(gltf_, found->second);
    };
    ASSIGN_OR_RETURN(const Elements positions, attribute("POSITION"));
    ASSIGN_OR_RETURN(const Elements normals, attribute("NORMAL"));
    ASSIGN_OR_RETURN(const Elements colours, attribute("COLOR_0"));
    ASSIGN_OR_RETURN(const Elements uvs,
                     attribute("TEXCOORD_" + std::to_string(UvSet(paint.baseColorTexture))));
    ASSIGN_OR_RETURN(const Elements indices,
                     primitive.indices < 0 ? Elements() : Elements::Of(gltf_, primitive.indices));
    const size_t count = primitive.indices < 0 ? positions.size() : indices.size();
    const bool list = primitive.mode == TINYGLTF_MODE_TRIANGLES;
    const size_t triangles = list ? count / 3 : std::max<size_t>(count, 2) - 2;
    if ((triangles_ += triangles) > kMostModelTriangles) return TooManyTriangles();

    const Affine uv = UvTransform(paint.baseColorTexture);
    const Vec3 tint = TripleAt(paint.baseColorFactor, 0, {1, 1, 1});
    RawModel::Part part = {FindPicture(paint.baseColorTexture.index), {}, VisibilityOf(material)};
    if (model_.pictures.size() > kMostModelPictures) return TooManyPictures();
    for (size_t t = 0; t < triangles; ++t) {
      std::array<size_t, 3> slots = {3 * t, 3 * t + 1, 3 * t + 2};
      if (primitive.mode == TINYGLTF_MODE_TRIANGLE_STRIP) slots = {t, t + 1 + t % 2, t + 2 - t % 2};
      if (primitive.mode >= TINYGLTF_MODE_TRIANGLE_FAN) slots = {0, t + 1, t + 2};
      if (place.mirrors()) std::swap(slots[1], slots[2]);
      for (const size_t slot : slots) {
        const double index = indices.At(slot, {1.0 * slot}).x;
        if (!(index >= 0 && index < static_cast<double>(positions.size()))) {
          return DamagedModel("a triangle names a vertex that is not there");
        }
        const auto i = static_cast<size_t>(index);
        const Vec3 own = colours.At(i, {1, 1, 1});
        part.corners.push_back({place.Place(positions.At(i)),
                                place.Normal(normals.At(i)),
                                uv.Place(uvs.At(i)).xy(),
                                {own.x * tint.x, own.y * tint.y, own.z * tint.z}});
      }
    }
    model_.parts.push_back(std::move(part));
    return absl::OkStatus();
  }

  int FindPicture(int texture_index) {
    const auto* texture = ItemAt(gltf_.textures, texture_index);
    const int source = texture != nullptr ? SourceOf(*texture) : -1;
    const auto* image = ItemAt(gltf_.images, source);
    if (image == nullptr) return -1;
    const auto [picture, is_new] = pictures_.try_emplace(source, -1);
    if (!is_new) return picture->second;
    const std::string name = image->uri.empty() ? "picture " + image->name : image->uri;
    std::span<const unsigned char> bytes = image->image;
    const auto* view = ItemAt(gltf_.bufferViews, image->bufferView);
    if (const auto* buffer = view ? ItemAt(gltf_.buffers, view->buffer) : nullptr) {
      bytes = std::span(buffer->data).subspan(std::min(view->byteOffset, buffer->data.size()));
      bytes = bytes.first(std::min(view->byteLength, bytes.size()));
    }
    if (bytes.empty()) {
      model_.missing.push_back(name);
      return -1;
    }
    const auto copy = std::make_shared<std::string>(bytes.begin(), bytes.end());
    model_.pictures.push_back({name, {*copy, copy}});
    return picture->second = static_cast<int>(model_.pictures.size()) - 1;
  }

  const tinygltf::Model& gltf_;
  RawModel model_;
  std::map<int, int> pictures_;
  size_t triangles_ = 0;
  size_t primitives_ = 0;
};

}  // namespace

absl::StatusOr<RawModel> ReadGltf(std::string_view bytes, const OpenNamed& open) {
  tinygltf::Model gltf;
  RETURN_IF_ERROR(ParseGltf(bytes, open, gltf));
  return Flattener(gltf).Run();
}

}  // namespace citygen
