#include "core/mesh/glb.h"
#include "core/mesh/gltf_builder.h"

namespace citygen {
namespace {

int AddMesh(gltf::Builder& glb, std::span<const MeshPart> parts, std::string_view name) {
  JsonList primitives;
  for (const MeshPart& part : parts) {
    primitives.Add(glb.OpenPrimitive(part, glb.AddPlain(part)), "}");
  }
  return glb.meshes.Add(R"({"name":)", JsonString{name}, primitives.Member("primitives"), "}");
}

std::string FileOf(gltf::Builder& glb) {
  std::string file;
  gltf::Join(glb.Finish(), file);
  return file;
}

}  // namespace

std::string EncodePlain(const Mesh& mesh) {
  gltf::Builder glb;
  if (!mesh.parts.empty()) {
    glb.roots.Add(glb.nodes.Add(R"({"mesh":)", AddMesh(glb, mesh.parts, "chunk"), "}"));
  }
  for (const auto& [prototype, instances] : mesh.instance_sets) {
    if (instances.empty()) continue;
    JsonList children;
    glb.AddInstanceNodes(-1, instances, children);
    glb.roots.Add(glb.nodes.Add(R"({"children":[)", children.text(), "]",
                                gltf::PrototypeReference(*prototype), "}"));
  }
  return FileOf(glb);
}

std::string EncodePlainPrototype(const Prototype& prototype) {
  gltf::Builder glb;
  AddMesh(glb, prototype.parts, prototype.name);
  return FileOf(glb);
}

}  // namespace citygen
