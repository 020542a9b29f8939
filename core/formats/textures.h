// The pictures of an export that keeps them in files of their own.

#pragma once

#include <map>
#include <memory>
#include <string>

#include "core/formats/export_job.h"

namespace citygen {

class TextureFiles {
 public:
  // `folder` is beside the main file.
  explicit TextureFiles(std::string folder) : folder_(std::move(folder)) {}

  // The path of one of a material's pictures, from the main file. Empty if the picture is.
  std::string Add(std::string_view material, std::string_view role, const std::string& png);

  absl::Status Write(const ExportJob& job) const;

 private:
  std::string folder_;
  std::map<std::string, std::string> pictures_;
};

}  // namespace citygen
