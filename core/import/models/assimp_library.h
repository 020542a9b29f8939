// The one door to assimp, which is loaded on first use and is shown no file but the one in memory.

#pragma once

#include <assimp/material.h>
#include <assimp/scene.h>

#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace citygen {

class AssimpScene {
 public:
  // `extension` picks the format. Faces come out as triangles, lines or points.
  static absl::StatusOr<AssimpScene> Import(std::string_view bytes, const std::string& extension);

  const aiScene& operator*() const { return *scene_; }

  struct Texture {
    std::string name;  // Empty if there is none.
    unsigned uv_set = 0;
  };
  static Texture TextureOf(const aiMaterial& material, aiTextureType type);

  // The first three of a property, by its key; or `otherwise`.
  static aiVector3D NumbersOf(const aiMaterial& material, const char* key, aiVector3D otherwise);
  static bool IsSet(const aiMaterial& material, const char* key);

 private:
  std::shared_ptr<const aiScene> scene_;
};

}  // namespace citygen
