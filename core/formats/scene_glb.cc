#include "core/formats/scene_glb.h"

#include <deque>
#include <map>

#include "citygen/v1/material.pb.h"
#include "core/formats/mesh_pieces.h"
#include "core/formats/tangents.h"
#include "core/mesh/gltf_builder.h"

namespace citygen {
namespace {

constexpr std::string_view kSchema =
    R"({"id":"citygen","classes":{"building":{"properties":{"id":)"
    R"({"type":"SCALAR","componentType":"UINT64","required":true}}}}})";

class Scene {
 public:
  Scene(const ExportJob& job, const SceneStyle& style) : job_(job), style_(style) {}

  absl::Status Add(const Chunk& chunk) {
    const Mesh& mesh = chunk.mesh();
    RETURN_IF_ERROR(FindMaterials(mesh.parts));
    const std::string name = ChunkName(chunk.info());
    std::string members;
    JsonList children;
    if (mesh.buildings.empty()) {
      if (!mesh.parts.empty()) Append(members, R"(,"mesh":)", AddMesh(name, mesh.parts));
    } else if (style_.separate_buildings) {
      for (const MeshPiece& piece : pieces_.emplace_back(SplitByBuilding(chunk))) {
        children.Add(glb_.nodes.Add(R"({"name":)", JsonString{piece.name}, R"(,"mesh":)",
                                    AddMesh(piece.name, piece.parts), "}"));
      }
    } else {
      members = AddBuildings(name, mesh);
    }
    for (const auto& [prototype, instances] : mesh.instance_sets) {
      if (instances.empty()) continue;
      RETURN_IF_ERROR(FindMaterials(prototype->parts));
      for (const auto& [tint, alike] : ByTint(instances)) {
        const int mesh_index = MeshOf(*prototype, tint, chunk.info().layer() == v1::LAYER_DETAILS);
        if (style_.gpu_instancing) {
          glb_.AddInstancedNode(mesh_index, alike, children);
        } else {
          glb_.AddInstanceNodes(mesh_index, alike, children);
        }
      }
    }
    if (members.empty() && children.size() == 0) return absl::OkStatus();
    glb_.roots.Add(glb_.nodes.Add(R"({"name":)", JsonString{name}, R"(,"translation":)",
                                  GltfOrigin(mesh), members, children.Member("children"), "}"));
    return absl::OkStatus();
  }

  absl::Status Write(std::string_view file) {
    for (size_t i = 0; i < glb_.material_names().size(); ++i)
      AddMaterial(glb_.material_names()[i], glb_.visibility(i));
    std::string members = images_.Member("images") + textures_.Member("textures");
    if (textures_.size() > 0) members += R"(,"samplers":[{"magFilter":9729,"minFilter":9987}])";
    if (tables_.size() > 0) {
      Append(members, R"(,"extensions":{"EXT_structural_metadata":{"schema":)", kSchema,
             tables_.Member("propertyTables"), "}}");
    }
    if (job_.projection) {
      const LonLat origin = job_.projection->origin();
      Append(members, R"(,"extras":{"longitude":)", origin.lon, R"(,"latitude":)", origin.lat, "}");
    }
    const std::vector<std::string_view> pieces = glb_.Finish(members);
    size_t size = 0;
    for (const std::string_view piece : pieces) size += piece.size();
    if (size > UINT32_MAX) {
      return absl::ResourceExhaustedError("a GLB holds at most 4 GB; export this city as 3D Tiles");
    }
    RETURN_IF_ERROR(job_.files.Open(file));
    for (const std::string_view piece : pieces) RETURN_IF_ERROR(job_.files.Write(piece));
    return absl::OkStatus();
  }

 private:
  // The meshes of a prototype's tints share its vertices.
  struct Shape {
    struct Part {
      const MeshPart* own;
      Colour colour;
      gltf::Accessors accessors;
      std::string attributes;  // Its other ones.
    };
    std::vector<Part> parts;
    std::map<Colour, int> meshes;
  };
  struct Variant {
    std::string material;
    Colour tint = kWhite;
  };

  absl::Status FindMaterials(std::span<const MeshPart> parts) {
    for (const MeshPart& part : parts) {
      if (materials_.contains(part.material)) continue;
      ASSIGN_OR_RETURN(materials_[part.material], job_.FindMaterial(part.material));
    }
    return absl::OkStatus();
  }

  template <typename Element>
  int AddAttribute(const std::vector<Element>& values, std::string_view type) {
    const int view = glb_.AddView(glb_.Keep(std::string(BytesOf(values))), gltf::kVertexTarget);
    return glb_.AddAccessor(view, 0, values.size(), type);
  }

  std::string AddTangents(const MeshPart& part) {
    if (materials_[part.material]->normal_map().empty()) return "";
    return Text(R"(,"TANGENT":)", AddAttribute(Tangents(part), gltf::kFloat4));
  }

  std::string OpenPrimitive(const MeshPart& part, std::string attributes = {}) {
    attributes += AddTangents(part);
    return glb_.OpenPrimitive(part, glb_.AddPlain(part, style_.simple_colours), attributes);
  }

  int AddMesh(std::string_view name, const JsonList& primitives) {
    return glb_.meshes.Add(R"({"name":)", JsonString{name}, primitives.Member("primitives"), "}");
  }

  int AddMesh(std::string_view name, std::span<const MeshPart> parts) {
    JsonList primitives;
    for (const MeshPart& part : parts) primitives.Add(OpenPrimitive(part), "}");
    return AddMesh(name, primitives);
  }

  void AddShape(const Prototype& prototype, bool is_prop, Shape& shape) {
    const auto add = [&](const MeshPart& part, Colour colour) {
      shape.parts.push_back(
          {&part, colour, glb_.AddPlain(part, style_.simple_colours), AddTangents(part)});
    };
    for (const MeshPart& part : prototype.parts) {
      if (is_prop && style_.simple_colours && materials_[part.material]->colour_map().empty()) {
        for (auto& [colour, piece] : SplitByHue(part))
          add(hues_.emplace_back(std::move(piece)), colour);
      } else {
        add(part, kWhite);
      }
    }
  }

  int MeshOf(const Prototype& prototype, Colour tint, bool is_prop) {
    Shape& shape = prototypes_[prototype.name];
    const auto [mesh, is_new] = shape.meshes.try_emplace(tint);
    if (!is_new) return mesh->second;
    if (shape.parts.empty()) AddShape(prototype, is_prop, shape);
    JsonList primitives;
    for (const Shape::Part& part : shape.parts) {
      Colour colour = tint;
      for (int c = 0; c < 3; ++c) colour[c] = (tint[c] * part.colour[c] + 127) / 255;
      const MeshPart tinted = {.material = TintedName(part.own->material, colour),
                               .visibility = part.own->visibility};
      variants_[tinted.material] = {part.own->material, colour};
      primitives.Add(glb_.OpenPrimitive(tinted, part.accessors, part.attributes), "}");
    }
    return mesh->second = AddMesh(prototype.name, primitives);
  }

  // Returns members for the node.
  std::string AddBuildings(std::string_view name, const Mesh& mesh) {
    glb_.UseExtension("EXT_mesh_features", false);
    glb_.UseExtension("EXT_structural_metadata", false);
    const size_t none = mesh.buildings.size();
    std::vector<std::vector<float>> rows;
    rows.reserve(mesh.parts.size());
    for (const MeshPart& part : mesh.parts) rows.emplace_back(part.vertices.size(), none);
    std::vector<uint64_t> ids;
    JsonList id_texts;
    for (const BuildingRange& range : mesh.buildings) {
      if (ids.empty() || ids.back() != range.building) {
        ids.push_back(range.building);
        id_texts.Add("\"", range.building, "\"");
      }
      const std::span indices = mesh.parts[range.part].indices;
      for (const uint32_t index : indices.subspan(range.first_index, range.index_count)) {
        rows[range.part][index] = static_cast<float>(ids.size() - 1);
      }
    }
    const int table = tables_.Add(R"({"class":"building","count":)", ids.size(),
                                  R"(,"properties":{"id":{"values":)",
                                  glb_.AddView(glb_.Keep(std::string(BytesOf(ids)))), "}}}");
    JsonList primitives;
    for (size_t i = 0; i < mesh.parts.size(); ++i) {
      std::vector<bool> present(none + 1);
      for (const float row : rows[i]) present[static_cast<size_t>(row)] = true;
      const auto count = std::count(present.begin(), present.end() - 1, true);
      if (count == 0) {
        primitives.Add(OpenPrimitive(mesh.parts[i]), "}");
        continue;
      }
      const std::string feature = Text(R"(,"_FEATURE_ID_0":)", AddAttribute(rows[i], gltf::kFloat));
      primitives.Add(OpenPrimitive(mesh.parts[i], feature),
                     R"(,"extensions":{"EXT_mesh_features":{"featureIds":[{"attribute":0,)",
                     R"("featureCount":)", count, R"(,"propertyTable":)", table,
                     present.back() ? Text(R"(,"nullFeatureId":)", none) : "", "}]}}}");
    }
    return Text(R"(,"mesh":)", AddMesh(name, primitives), R"(,"extras":{"buildings":[)",
                id_texts.text(), "]}");
  }

  // Returns the texture's reference.
  std::string AddTexture(std::string_view material, std::string_view role, const std::string& png) {
    std::string& reference = texture_references_[Text(material, " ", role)];
    if (!reference.empty()) return reference;
    const std::string source =
        style_.textures != nullptr
            ? Text(R"("uri":"../)", style_.textures->Add(material, role, png), "\"")
            : Text(R"("mimeType":"image/png","bufferView":)", glb_.AddView(png));
    std::string name = Text(material, "-", role);
    std::ranges::replace(name, '/', '-');
    const int image = images_.Add(R"({"name":)", JsonString{name}, ",", source, "}");
    return reference =
               Text(R"({"index":)", textures_.Add(R"({"sampler":0,"source":)", image, "}"), "}");
  }

  void AddMaterial(const std::string& variant, const Visibility& visibility) {
    const auto& [name, tint] = variants_.try_emplace(variant, Variant{variant}).first->second;
    const v1::Material& material = *materials_[name];
    JsonList& json = glb_.materials;
    json.Add(R"({"name":)", JsonString{variant}, R"(,"pbrMetallicRoughness":{)");
    const std::array shares = {tint[0] / 255.0F, tint[1] / 255.0F, tint[2] / 255.0F,
                               visibility.opacity / 255.0F};
    if (material.colour_map().empty()) {
      const v1::LinearColour& c = material.base_colour();
      json.Extend(R"("baseColorFactor":)", std::array{c.red() * shares[0], c.green() * shares[1],
                                                      c.blue() * shares[2], shares[3]});
    } else {
      json.Extend(R"("baseColorTexture":)", AddTexture(name, "colour", material.colour_map()));
      if (tint != kWhite || shares[3] < 1) json.Extend(R"(,"baseColorFactor":)", shares);
    }
    if (material.finish_map().empty()) {
      json.Extend(R"(,"metallicFactor":)", material.metalness(), R"(,"roughnessFactor":)",
                  material.roughness(), "}");
    } else {
      json.Extend(R"(,"metallicRoughnessTexture":)",
                  AddTexture(name, "finish", material.finish_map()), "}");
    }
    if (!material.normal_map().empty()) {
      json.Extend(R"(,"normalTexture":)", AddTexture(name, "normal", material.normal_map()));
    }
    json.Extend(gltf::VisibilityMembers(visibility), "}");
  }

  const ExportJob& job_;
  const SceneStyle& style_;
  gltf::Builder glb_;
  JsonList images_;
  JsonList textures_;
  JsonList tables_;
  std::map<std::string, Shape> prototypes_;
  std::map<std::string, Variant> variants_;
  std::map<std::string, std::string> texture_references_;
  // The builder points into these.
  std::map<std::string, std::shared_ptr<const v1::Material>> materials_;
  std::deque<std::vector<MeshPiece>> pieces_;
  std::deque<MeshPart> hues_;
};

}  // namespace

absl::Status WriteScene(const ExportJob& job, std::string_view file,
                        std::span<const ChunkPtr> chunks, const SceneStyle& style) {
  Scene scene(job, style);
  for (const ChunkPtr& chunk : chunks) RETURN_IF_ERROR(scene.Add(*chunk));
  return scene.Write(file);
}

absl::Status WriteGlb(const ExportJob& job) {
  return WriteScene(
      job, job.name, job.Chunks(),
      {.separate_buildings = job.options.separate_buildings(), .simple_colours = true});
}

}  // namespace citygen
