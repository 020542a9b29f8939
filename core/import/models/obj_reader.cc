#include <tiny_obj_loader.h>

#include <map>
#include <numeric>
#include <set>
#include <sstream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/import/models/raw_model.h"

namespace citygen {
namespace {

constexpr size_t kMostCorners = 255;  // Of a face: the library counts them in a byte.

// Finds the MTL files itself, as the library would split a name at its spaces.
std::string GatherMaterials(std::string_view obj, const OpenNamed& open, RawModel& model) {
  constexpr std::string_view kKeyword = "mtllib";
  constexpr size_t kMostLibraries = 16;
  std::set<std::string> lines;
  std::string text;
  const auto add = [&](const std::string& name) {
    const absl::StatusOr<AssetView> file = open(name);
    if (file.ok()) text += DecodeText(file->bytes) + '\n';
    return file.ok();
  };
  for (size_t at = 0;
       lines.size() < kMostLibraries && (at = obj.find(kKeyword, at)) != std::string_view::npos;) {
    at += kKeyword.size();
    const std::string rest(obj.substr(at, obj.find_first_of("\r\n", at) - at));
    at += rest.size();
    const std::string line(absl::StripAsciiWhitespace(rest));
    if (!lines.insert(line).second || add(line)) continue;
    const std::vector<std::string> words = absl::StrSplit(line, absl::MaxSplits(' ', 15));
    if (words.size() < 2 || std::ranges::count_if(words, add) == 0) model.missing.push_back(line);
  }
  return text;
}

class Materials final : public tinyobj::MaterialReader {
 public:
  explicit Materials(const std::string& text) : text_(text) {}

  bool operator()(const std::string&, std::vector<tinyobj::material_t>* materials,
                  std::map<std::string, int>* indices, std::string* warning,
                  std::string* error) override {
    if (text_.good()) tinyobj::LoadMtl(indices, materials, &text_, warning, error);
    return true;
  }

 private:
  std::istringstream text_;
};

// Clips ears, so that a concave face stays inside its outline.
void AddFace(std::vector<RawCorner> face, std::vector<RawCorner>& corners) {
  Vec3 normal;
  for (size_t i = 2; i < face.size(); ++i) {
    normal = normal +
             Cross(face[i - 1].position - face[0].position, face[i].position - face[0].position);
  }
  const auto turn = [&](const RawCorner& a, const RawCorner& b, const RawCorner& c) {
    return Dot(Cross(b.position - a.position, c.position - a.position), normal);
  };
  for (size_t at = 0, refused = 0; face.size() >= 3; at %= face.size()) {
    const size_t tip = (at + 1) % face.size();
    const std::array ear = {face[at], face[tip], face[(at + 2) % face.size()]};
    const auto inside = [&](const RawCorner& p) {
      const auto is_p = [&](const RawCorner& corner) { return corner.position == p.position; };
      return turn(ear[0], ear[1], p) >= 0 && turn(ear[1], ear[2], p) >= 0 &&
             turn(ear[2], ear[0], p) >= 0 && std::ranges::none_of(ear, is_p);
    };
    // A face that crosses itself may have no ear.
    if (refused < face.size() &&
        (turn(ear[0], ear[1], ear[2]) <= 0 || std::ranges::any_of(face, inside))) {
      ++refused;
      ++at;
      continue;
    }
    corners.insert(corners.end(), ear.begin(), ear.end());
    face.erase(face.begin() + static_cast<int>(tip));
  }
}

absl::StatusOr<RawCorner> CornerAt(const tinyobj::attrib_t& data, const tinyobj::index_t& index) {
  const auto holds = [](const std::vector<float>& values, int i, size_t width) {
    return i >= 0 && static_cast<size_t>(i) < values.size() / width;
  };
  const auto triple = [](const std::vector<float>& values, size_t i) {
    return Vec3{values[3 * i], values[3 * i + 1], values[3 * i + 2]};
  };
  if (!holds(data.vertices, index.vertex_index, 3)) {
    return DamagedModel("a face names a vertex that is not there");
  }
  RawCorner corner = {triple(data.vertices, index.vertex_index)};
  if (holds(data.colors, index.vertex_index, 3)) {
    corner.colour = triple(data.colors, index.vertex_index);
  }
  if (holds(data.normals, index.normal_index, 3)) {
    corner.normal = triple(data.normals, index.normal_index);
  }
  if (const int i = index.texcoord_index; holds(data.texcoords, i, 2)) {
    corner.uv = {data.texcoords[2 * i], 1.0 - data.texcoords[2 * i + 1]};
  }
  return corner;
}

// Makes a part for each material, and a last one for faces with none. Returns their colours.
std::vector<Vec3> AddParts(const std::vector<tinyobj::material_t>& materials, const OpenNamed& open,
                           RawModel& model) {
  constexpr Vec3 kUnpainted = {0.6, 0.6, 0.6};
  std::map<std::string, int> pictures = {{"", -1}};
  std::vector<Vec3> colours;
  for (const tinyobj::material_t& material : materials) {
    const std::string name(absl::StripAsciiWhitespace(material.diffuse_texname));
    const auto [picture, is_new] = pictures.try_emplace(name, -1);
    if (const auto file = is_new ? open(name) : absl::CancelledError(); file.ok()) {
      picture->second = static_cast<int>(model.pictures.size());
      model.pictures.push_back({name, *file});
    } else if (is_new) {
      model.missing.push_back(name);
    }
    model.parts.push_back({picture->second});
    // As in the programs that write these files, a picture replaces the colour.
    const auto& [red, green, blue] = material.diffuse;
    colours.push_back(picture->second >= 0 ? Vec3{1, 1, 1} : Vec3{red, green, blue});
  }
  model.parts.emplace_back();
  colours.push_back(kUnpainted);
  return colours;
}

}  // namespace

absl::StatusOr<RawModel> ReadObj(std::string_view bytes, const OpenNamed& open) {
  RawModel model;
  std::string text = DecodeText(bytes);
  Materials library(GatherMaterials(text, open, model));
  std::istringstream stream(std::move(text));
  tinyobj::attrib_t data;
  std::vector<tinyobj::shape_t> shapes;
  std::vector<tinyobj::material_t> materials;
  std::string warning;
  std::string error;
  if (!tinyobj::LoadObj(&data, &shapes, &materials, &warning, &error, &stream, &library,
                        /*triangulate=*/false, /*default_vcols_fallback=*/false)) {
    return DamagedModel(error);
  }
  const std::vector<Vec3> colours = AddParts(materials, open, model);
  size_t triangles = 0;
  for (const tinyobj::shape_t& shape : shapes) {
    const auto& sizes = shape.mesh.num_face_vertices;
    if (std::accumulate(sizes.begin(), sizes.end(), size_t{0}) != shape.mesh.indices.size() ||
        std::ranges::any_of(sizes, [](size_t size) { return size > kMostCorners; })) {
      return absl::InvalidArgumentError("a face has over 255 corners; triangulate it");
    }
    auto index = shape.mesh.indices.begin();
    for (size_t i = 0; i < sizes.size(); ++i) {
      triangles += std::max<size_t>(sizes[i], 2) - 2;
      if (triangles > kMostModelTriangles) return TooManyTriangles();
      const size_t part = std::min<size_t>(shape.mesh.material_ids[i], materials.size());
      std::vector<RawCorner> face(sizes[i]);
      for (RawCorner& corner : face) {
        ASSIGN_OR_RETURN(corner, CornerAt(data, *index++));
        if (data.colors.empty()) corner.colour = colours[part];
      }
      AddFace(std::move(face), model.parts[part].corners);
    }
  }
  return model;
}

}  // namespace citygen
