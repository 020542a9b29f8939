#include "core/formats/export_job.h"

#include "core/models/model.h"

namespace citygen {

std::vector<ChunkPtr> ExportJob::ChunksOf(const CityBuild& level) const {
  std::vector<ChunkPtr> chunks = level.Chunks();
  std::erase_if(chunks, [&](const ChunkPtr& chunk) {
    const v1::Layer layer = chunk->info().layer();
    return v1::Layer_Name(layer).starts_with("LAYER_DEBUG_") || layer == v1::LAYER_PROTOTYPES ||
           (layer == v1::LAYER_DETAILS && options.omit_details());
  });
  return chunks;
}

absl::StatusOr<std::shared_ptr<const v1::Material>> ExportJob::FindMaterial(
    std::string_view material) const {
  if (auto own = FindModelMaterial(build.model().models(), material)) return own;
  return materials.Find(material, build.model().settings(), assets);
}

absl::Status ExportJob::WriteFile(std::string_view file, std::string_view bytes) const {
  RETURN_IF_ERROR(files.Open(file));
  return files.Write(bytes);
}

}  // namespace citygen
