// Wavefront OBJ in glTF's axes (y up). Each chunk is an object, and each building a group in it.

#include "core/formats/mesh_pieces.h"
#include "core/formats/palette.h"
#include "core/geometry/portable_math.h"

namespace citygen {
namespace {

constexpr int kObjDecimals = 4;

struct Placement {
  std::array<double, 3> origin;
  Vec2 turn = {1, 0};
  double scale = 1;

  std::array<double, 3> Turned(const std::array<float, 3>& v) const {
    const Vec2 plan = Rotate({v[0], -v[2]}, turn);
    return {plan.x, v[1], -plan.y};
  }
};

class Obj {
 public:
  explicit Obj(const ExportJob& job) : out(job.files, job.name), palette(job) {
    out.Add("# Citygen. Metres; x east, y up, z south.\nmtllib ", job.stem, ".mtl\n");
  }

  absl::Status Add(const Chunk& chunk) {
    const Placement at = {GltfOrigin(chunk.mesh())};
    out.Add("o ", ChunkName(chunk.info()), "\n");
    for (MeshPiece& piece : SplitByBuilding(chunk)) {
      ASSIGN_OR_RETURN(const std::vector<MeshPart> parts, palette.Apply(std::move(piece.parts)));
      out.Add("g ", piece.name, "\n");
      for (const MeshPart& part : parts) {
        out.Add("usemtl ", part.material, "\n");
        AddPart(part, at);
      }
    }
    for (const auto& [prototype, instances] : chunk.mesh().instance_sets) {
      ASSIGN_OR_RETURN(const std::vector<MeshPart> parts, palette.Apply(prototype->parts));
      out.Add("g ", ChunkName(chunk.info()), "_", prototype->name, "\n");
      for (const auto& [tint, alike] : ByTint(instances)) {
        for (const MeshPart& part : parts) {
          out.Add("usemtl ", palette.Tinted(part.material, tint), "\n");
          for (const Instance& instance : alike) {
            Placement copy = {at.origin, Direction(instance.yaw), instance.scale};
            for (int i = 0; i < 3; ++i) copy.origin[i] += instance.position[i];
            AddPart(part, copy);
          }
        }
      }
    }
    return absl::OkStatus();
  }

  TextFile out;
  Palette palette;

 private:
  void AddTriple(std::string_view keyword, const std::array<double, 3>& v) {
    out.Add(keyword, " ", Decimal{v[0], kObjDecimals}, " ", Decimal{v[1], kObjDecimals}, " ",
            Decimal{v[2], kObjDecimals}, "\n");
  }

  // The corners of a flat face follow each other, and share one normal.
  void AddPart(const MeshPart& part, const Placement& at) {
    corners_.clear();
    const Vertex* last = nullptr;
    for (const Vertex& vertex : part.vertices) {
      std::array<double, 3> p = at.Turned(vertex.position);
      for (int i = 0; i < 3; ++i) p[i] = at.origin[i] + p[i] * at.scale;
      AddTriple("v", p);
      ++counts_[0];
      if (last == nullptr || last->uv != vertex.uv) {
        out.Add("vt ", Decimal{vertex.uv[0], kObjDecimals}, " ",
                Decimal{1.0 - vertex.uv[1], kObjDecimals}, "\n");
        ++counts_[1];
      }
      if (last == nullptr || last->normal != vertex.normal) {
        AddTriple("vn", at.Turned(vertex.normal));
        ++counts_[2];
      }
      corners_.push_back(counts_);
      last = &vertex;
    }
    for (size_t i = 0; i < part.indices.size(); ++i) {
      const auto& [position, uv, normal] = corners_[part.indices[i]];
      out.Add(i % 3 == 0 ? "f " : " ", position, "/", uv, "/", normal, i % 3 == 2 ? "\n" : "");
    }
  }

  std::array<uint64_t, 3> counts_{};  // Of the v, vt and vn lines so far.
  std::vector<std::array<uint64_t, 3>> corners_;
};

std::string Mtl(const Palette& palette) {
  std::string text;
  for (const auto& [name, paint] : palette.paints()) {
    const auto& [red, green, blue] = paint.colour;
    const double gloss = 1 - paint.roughness;
    Append(text, "newmtl ", name, "\nKd ", Decimal{red, kObjDecimals}, " ",
           Decimal{green, kObjDecimals}, " ", Decimal{blue, kObjDecimals},
           "\nKs 0.04 0.04 0.04\nNs ", Decimal{1000 * gloss * gloss, 1}, "\nillum 2\n");
    if (!paint.colour_map.empty()) Append(text, "map_Kd ", paint.colour_map, "\n");
    if (!paint.alpha_map.empty()) Append(text, "map_d ", paint.alpha_map, "\n");
    if (paint.visibility.opacity < 255)
      Append(text, "d ", Decimal{paint.visibility.opacity / 255.0, kObjDecimals}, "\n");
    text += "\n";
  }
  return text;
}

}  // namespace

absl::Status WriteObj(const ExportJob& job) {
  Obj obj(job);
  for (const ChunkPtr& chunk : job.Chunks()) {
    if (obj.out.ok()) RETURN_IF_ERROR(obj.Add(*chunk));
  }
  RETURN_IF_ERROR(obj.out.Close());
  RETURN_IF_ERROR(job.WriteFile(job.stem + ".mtl", Mtl(obj.palette)));
  return obj.palette.WriteTextures();
}

}  // namespace citygen
