#include "core/formats/textures.h"

#include <algorithm>

namespace citygen {

std::string TextureFiles::Add(std::string_view material, std::string_view role,
                              const std::string& png) {
  if (png.empty()) return "";
  std::string name = Text(material, "-", role, ".png");
  std::ranges::replace(name, '/', '-');
  return pictures_.try_emplace(Text(folder_, "/", name), png).first->first;
}

absl::Status TextureFiles::Write(const ExportJob& job) const {
  for (const auto& [path, png] : pictures_) RETURN_IF_ERROR(job.WriteFile(path, png));
  return absl::OkStatus();
}

}  // namespace citygen
