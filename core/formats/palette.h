// Materials for OBJ and COLLADA, whose readers show a picture or a flat colour, and do not tint
// either by vertex colours. Parts are therefore split up by colour.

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
    Visibility visibility;
    std::string
        alpha_map;  // Has the colour map's alpha, as its grey too. Not with `tint_pictures`.
  };

  // With `tint_pictures`, for a format that cannot tint one, each colour gets a copy of the
  // picture.
  explicit Palette(const ExportJob& job, bool tint_pictures = false)
      : job_(job), tint_pictures_(tint_pictures), textures_(job.stem + "_textures") {}

  // The same triangles, in parts whose materials are names of paints.
  absl::StatusOr<std::vector<MeshPart>> Apply(std::vector<MeshPart> parts);

  // The name of a paint that is the given one, multiplied by `tint`.
  std::string Tinted(const std::string& paint, Colour tint);

  const std::map<std::string, Paint>& paints() const { return paints_; }

  absl::Status WriteTextures() const { return textures_.Write(job_); }

 private:
  absl::Status SplitByColour(MeshPart part, std::vector<MeshPart>& parts);
  absl::Status AddPaint(const MeshPart& part, const std::string& name,
                        const std::array<double, 3>& tint);

  const ExportJob& job_;
  bool tint_pictures_;
  TextureFiles textures_;
  std::map<std::string, Paint> paints_;
};

}  // namespace citygen
