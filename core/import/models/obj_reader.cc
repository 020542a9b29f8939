#include <tiny_obj_loader.h>

#include <map>
#include <numeric>
#include <set>
#include <sstream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/import/files/plain_text.h"
#include "core/import/models/obj_text.h"
#include "core/import/models/raw_model.h"

namespace citygen {
namespace {

constexpr size_t kMostCorners = 255;  // Of a face: the library counts them in a byte.
constexpr size_t kMostLibraries = 16;

// A statement may name one file with spaces in its name, or several.
std::vector<MtlMaterial> GatherMaterials(std::string_view obj, const OpenNamed& open,
                                         RawModel& model) {
  std::vector<MtlMaterial> materials;
  const auto add = [&](const std::string& name) {
    const absl::StatusOr<AssetView> file = open(std::string(WithoutQuotes(name)));
    if (file.ok()) ReadMtl(PlainText(*file).bytes, materials);
    return file.ok();
  };
  std::set<std::string> lines;
  ForEachStatement(obj, [&](const std::string& keyword, std::string_view rest) {
    if (keyword != "mtllib" || lines.size() >= kMostLibraries) return;
    const std::string line(rest);
    if (!lines.insert(line).second || add(line)) return;
    const std::vector<std::string> words = absl::StrSplit(line, absl::MaxSplits(' ', 15));
    if (words.size() < 2 || std::ranges::count_if(words, add) == 0) model.missing.push_back(line);
  });
  return materials;
}

// Only the statements that the library needs, in the form that it expects. A material goes by its
// index.
absl::StatusOr<std::string> PlainObj(std::string_view obj,
                                     const std::vector<MtlMaterial>& materials) {
  std::map<std::string, size_t> indices;
  for (size_t i = 0; i < materials.size(); ++i) indices.try_emplace(materials[i].name, i);
  for (size_t i = 0; i < materials.size(); ++i) indices.try_emplace(Lowered(materials[i].name), i);
  std::string text = "mtllib all\n";
  bool short_vertex = false;
  bool curved = false;
  bool faces = false;
  ForEachStatement(obj, [&](const std::string& keyword, std::string_view rest) {
    if (keyword == "usemtl") {
      auto found = indices.find(std::string(rest));
      if (found == indices.end()) found = indices.find(Lowered(rest));
      if (found == indices.end()) found = indices.find(std::string(rest.substr(0, rest.find(' '))));
      return Append(text, "usemtl ", found == indices.end() ? materials.size() : found->second,
                    "\n");
    }
    curved = curved || keyword == "surf";
    faces = faces || keyword == "f";
    if (keyword != "v" && keyword != "vt" && keyword != "vn" && keyword != "f") return;
    rest = Trimmed(rest.substr(0, rest.find('#')));
    short_vertex =
        short_vertex || (keyword == "v" && std::ranges::count_if(rest, absl::ascii_isblank) < 2);
    const size_t start = text.size();
    Append(text, keyword, " ", rest, "\n");
    // A program may have followed its machine's decimal mark.
    for (size_t i = start; (i = text.find(',', i)) != std::string::npos; ++i)
      text[i] = absl::ascii_isdigit(text[i + 1]) ? '.' : ' ';
  });
  if (short_vertex) return DamagedModel("a vertex has fewer than three numbers");
  if (curved && !faces)
    return absl::InvalidArgumentError("it has only NURBS surfaces; export it as a mesh");
  return text;
}

class NumberedMaterials final : public tinyobj::MaterialReader {
 public:
  explicit NumberedMaterials(size_t count) : count_(count) {}

  bool operator()(const std::string&, std::vector<tinyobj::material_t>*,
                  std::map<std::string, int>* indices, std::string*, std::string*) override {
    for (size_t i = 0; i <= count_; ++i) (*indices)[Text(i)] = static_cast<int>(i);
    return true;
  }

 private:
  size_t count_;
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

// Makes a part for each material.
void AddParts(const OpenNamed& open, std::vector<MtlMaterial>& materials, RawModel& model) {
  std::map<std::string, int> pictures = {{"", -1}};
  const auto find = [&](const std::string& name) {
    const auto [picture, is_new] = pictures.try_emplace(name, -1);
    if (const auto file = is_new ? open(name) : absl::CancelledError(); file.ok()) {
      picture->second = static_cast<int>(model.pictures.size());
      model.pictures.push_back({name, *file});
    } else if (is_new) {
      model.missing.push_back(name);
    }
    return picture->second;
  };
  for (MtlMaterial& material : materials) {
    model.parts.push_back({.picture = find(material.picture.file),
                           .visibility = VisibilityAt(material.opacity),
                           .mask = find(material.mask.file),
                           .alpha_unstated = true});
    // As in the programs that write these files, a picture replaces the colour.
    if (model.parts.back().picture >= 0) material.colour = {1, 1, 1};
  }
}

}  // namespace

absl::StatusOr<RawModel> ReadObj(std::string_view bytes, const OpenNamed& open) {
  RawModel model;
  const AssetView text = PlainText({bytes});
  std::vector<MtlMaterial> materials = GatherMaterials(text.bytes, open, model);
  ASSIGN_OR_RETURN(std::string plain, PlainObj(text.bytes, materials));
  std::istringstream stream(std::move(plain));
  NumberedMaterials library(materials.size());
  tinyobj::attrib_t data;
  std::vector<tinyobj::shape_t> shapes;
  std::vector<tinyobj::material_t> unused;
  std::string warning;
  std::string error;
  if (!tinyobj::LoadObj(&data, &shapes, &unused, &warning, &error, &stream, &library,
                        /*triangulate=*/false, /*default_vcols_fallback=*/false)) {
    // Its line numbers are not the file's.
    return DamagedModel("a face has an index that is 0, or no number");
  }
  // Scanners write colours from 0 to 255.
  if (std::ranges::any_of(data.colors, [](float value) { return value > 2; })) {
    for (float& value : data.colors) value /= 255;
  }
  materials.emplace_back();  // For faces that have none.
  AddParts(open, materials, model);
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
      const size_t part = std::min<size_t>(shape.mesh.material_ids[i], materials.size() - 1);
      const MtlMaterial::Map& map = materials[part].picture;
      std::vector<RawCorner> face(sizes[i]);
      for (RawCorner& corner : face) {
        ASSIGN_OR_RETURN(corner, CornerAt(data, *index++));
        if (data.colors.empty()) corner.colour = materials[part].colour;
        if (map.scale == Vec2{1, 1} && map.offset == Vec2{}) continue;
        corner.uv = {corner.uv.x * map.scale.x + map.offset.x,
                     1 - ((1 - corner.uv.y) * map.scale.y + map.offset.y)};
      }
      AddFace(std::move(face), model.parts[part].corners);
    }
  }
  return model;
}

}  // namespace citygen
