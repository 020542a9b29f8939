#include "core/import/models/assimp_library.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <dlfcn.h>

#include <mutex>

#include "core/import/models/raw_model.h"

namespace citygen {
namespace {

void* AssimpHandle() {
  static void* const kHandle = dlopen(CITYGEN_ASSIMP, RTLD_NOW | RTLD_LOCAL);
  return kHandle;
}

#define CITYGEN_ASSIMP_CALL(name) reinterpret_cast<decltype(&(name))>(dlsym(AssimpHandle(), #name))

struct MemoryFile {
  std::string name;
  std::string_view bytes;
};

struct OpenedFile {
  static OpenedFile& Of(aiFile* file) { return *reinterpret_cast<OpenedFile*>(file->UserData); }

  std::string_view bytes;
  size_t position = 0;
  aiFile calls = {.ReadProc = [](aiFile* file, char* out, size_t size, size_t count) -> size_t {
                    OpenedFile& own = Of(file);
                    if (size == 0) return 0;
                    count = std::min(count, (own.bytes.size() - own.position) / size);
                    own.position += own.bytes.copy(out, size * count, own.position);
                    return count;
                  },
                  .WriteProc = [](aiFile*, const char*, size_t, size_t) -> size_t { return 0; },
                  .TellProc = [](aiFile* file) { return Of(file).position; },
                  .FileSizeProc = [](aiFile* file) { return Of(file).bytes.size(); },
                  .SeekProc =
                      [](aiFile* file, size_t offset, aiOrigin origin) {
                        OpenedFile& own = Of(file);
                        if (origin != aiOrigin_SET)
                          offset += origin == aiOrigin_CUR ? own.position : own.bytes.size();
                        if (offset > own.bytes.size()) return aiReturn_FAILURE;
                        own.position = offset;
                        return aiReturn_SUCCESS;
                      },
                  .FlushProc = [](aiFile*) {},
                  .UserData = reinterpret_cast<char*>(this)};
};

aiFile* OpenFromMemory(aiFileIO* files, const char* name, const char*) {
  const auto& only = *reinterpret_cast<const MemoryFile*>(files->UserData);
  return name == only.name ? &(new OpenedFile{only.bytes})->calls : nullptr;
}

}  // namespace

absl::StatusOr<AssimpScene> AssimpScene::Import(std::string_view bytes,
                                                const std::string& extension) {
  if (AssimpHandle() == nullptr) {
    return absl::FailedPreconditionError("FBX and COLLADA need " CITYGEN_ASSIMP
                                         ", which is not installed; or convert it to GLB");
  }
  MemoryFile file = {"model" + extension, bytes};
  aiFileIO files = {OpenFromMemory,
                    [](aiFileIO*, aiFile* opened) { delete &OpenedFile::Of(opened); },
                    reinterpret_cast<char*>(&file)};
  // The library keeps its last error in one place for all threads.
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  const aiScene* scene = CITYGEN_ASSIMP_CALL(aiImportFileEx)(
      file.name.c_str(), aiProcess_Triangulate | aiProcess_TransformUVCoords, &files);
  if (scene == nullptr) {
    const std::string_view error = CITYGEN_ASSIMP_CALL(aiGetErrorString)();
    if (error.find("old format version") == std::string_view::npos) return DamagedModel(error);
    return absl::InvalidArgumentError("it is FBX of before 2011; export it in a newer version");
  }
  AssimpScene imported;
  imported.scene_.reset(scene, CITYGEN_ASSIMP_CALL(aiReleaseImport));
  return imported;
}

AssimpScene::Texture AssimpScene::TextureOf(const aiMaterial& material, aiTextureType type) {
  aiString name;
  unsigned uv_set = 0;
  CITYGEN_ASSIMP_CALL(aiGetMaterialTexture)
  (&material, type, 0, &name, nullptr, &uv_set, nullptr, nullptr, nullptr, nullptr);
  return {name.C_Str(), uv_set};
}

aiVector3D AssimpScene::NumbersOf(const aiMaterial& material, const char* key,
                                  aiVector3D otherwise) {
  ai_real numbers[] = {otherwise.x, otherwise.y, otherwise.z};
  unsigned count = 3;
  CITYGEN_ASSIMP_CALL(aiGetMaterialFloatArray)(&material, key, 0, 0, numbers, &count);
  return {numbers[0], numbers[1], numbers[2]};
}

bool AssimpScene::IsSet(const aiMaterial& material, const char* key) {
  int value = 0;
  CITYGEN_ASSIMP_CALL(aiGetMaterialIntegerArray)(&material, key, 0, 0, &value, nullptr);
  return value != 0;
}

}  // namespace citygen
