// Materials for OBJ and COLLADA, whose readers show a picture or a flat colour, and do not tint
// either by vertex colours. What has no picture is therefore split up by colour.

#pragma once

#include <array>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "core/formats/textures.h"

namespace citygen {

class Palette {
 public:
  struct Paint {
    std::array<double, 3> colour;  // In linear light; under a picture, only a tint.
    std::string colour_map;        // A path from the main file, or empty.
    double roughness = 1;
  };

  explicit Palette(const ExportJob& job) : job_(job), textures_(job.stem + "_textures") {}

  // The same triangles, in parts whose materials are names of paints.
  absl::StatusOr<std::vector<MeshPart>> Apply(std::vector<MeshPart> parts);

  // The name of a paint that is the given one, multiplied by `tint`.
  std::string Tinted(const std::string& paint, Colour tint);

  const std::map<std::string, Paint>& paints() const { return paints_; }

  absl::Status WriteTextures() const { return textures_.Write(job_); }

 private:
  void SplitByColour(const MeshPart& part, const Paint& base, std::vector<MeshPart>& parts);

  const ExportJob& job_;
  TextureFiles textures_;
  std::map<std::string, Paint> materials_;
  std::map<std::string, Paint> paints_;
};

}  // namespace citygen
