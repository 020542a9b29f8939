// COLLADA 1.4.1 in glTF's axes (y up). Each chunk is a node, with a child for each building and for
// each tree or lamp; those share their geometry.

#include <set>

#include "absl/strings/ascii.h"
#include "core/formats/mesh_pieces.h"
#include "core/formats/palette.h"
#include "core/geometry/portable_math.h"

namespace citygen {
namespace {

constexpr int kDecimals = 4;

// The schema demands dates, and real ones would make equal cities differ.
constexpr std::string_view kHead = R"(<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><contributor><authoring_tool>Citygen</authoring_tool></contributor>
<created>1970-01-01T00:00:00Z</created><modified>1970-01-01T00:00:00Z</modified>
<unit name="meter" meter="1"/><up_axis>Y_UP</up_axis></asset>
)";

// The format has no word for it, and this is the one that readers know.
constexpr std::string_view kDoubleSided =
    R"(<extra><technique profile="GOOGLEEARTH"><double_sided>1</double_sided></technique></extra>)";

// Ids and names alike may hold no slash.
std::string XmlName(std::string name) {
  std::ranges::replace_if(
      name, [](char c) { return absl::ascii_isascii(c) && !absl::ascii_isalnum(c) && c != '_'; },
      '-');
  return name;
}

template <typename Number>
std::string Triple(const std::array<Number, 3>& v) {
  return Text(Decimal{v[0], kDecimals}, " ", Decimal{v[1], kDecimals}, " ",
              Decimal{v[2], kDecimals});
}

class Collada {
 public:
  explicit Collada(const ExportJob& job)
      : out_(job.files, job.name), palette_(job, /*tint_pictures=*/true) {
    out_.Add(kHead);
  }

  absl::Status Add(const Chunk& chunk) {
    if (!out_.ok()) return out_.Close();
    const std::string name = ChunkName(chunk.info());
    std::string own;
    std::string children;
    for (MeshPiece& piece : SplitByBuilding(chunk)) {
      ASSIGN_OR_RETURN(const Geometry geometry, AddGeometry(piece.name, std::move(piece.parts)));
      const std::string use = Use(geometry, kWhite);
      if (piece.name == name) {
        own = use;
      } else {
        Append(children, R"(<node id=")", piece.name, R"(" name=")", piece.name, R"(">)", use,
               "</node>\n");
      }
    }
    for (const auto& [prototype, instances] : chunk.mesh().instance_sets) {
      const std::string shape = XmlName(prototype->name);
      Geometry& geometry = prototypes_[prototype->name];
      if (geometry.id.empty()) {
        ASSIGN_OR_RETURN(geometry, AddGeometry(shape, prototype->parts));
      }
      for (const auto& [tint, alike] : ByTint(instances)) {
        const std::string use = Use(geometry, tint);
        for (const Instance& instance : alike) {
          Append(children, R"(<node name=")", shape, "_", ++instances_, R"("><translate>)",
                 Triple(instance.position), "</translate><rotate>0 1 0 ",
                 Decimal{Degrees(instance.yaw), 2}, "</rotate><scale>",
                 Triple(std::array{instance.scale, instance.scale, instance.scale}), "</scale>",
                 use, "</node>\n");
        }
      }
    }
    Append(nodes_, R"(<node id=")", name, R"(" name=")", name, R"("><translate>)",
           Triple(GltfOrigin(chunk.mesh())), "</translate>", own, "\n", children, "</node>\n");
    return absl::OkStatus();
  }

  absl::Status Finish() {
    if (geometries_ > 0) out_.Add("</library_geometries>\n");
    AddMaterials();
    out_.Add(R"(<library_visual_scenes><visual_scene id="city" name="city">)", "\n",
             nodes_.empty() ? "<node/>" : nodes_, "</visual_scene></library_visual_scenes>\n",
             R"(<scene><instance_visual_scene url="#city"/></scene>)", "\n</COLLADA>\n");
    RETURN_IF_ERROR(out_.Close());
    return palette_.WriteTextures();
  }

 private:
  struct Geometry {
    std::string id;
    std::set<std::string> paints;
  };

  // `axes` has a letter for each number that `values` gives a vertex.
  template <typename Values>
  void AddSource(const std::string& id, std::string_view axes, std::span<const MeshPart> parts,
                 Values values) {
    size_t count = 0;
    for (const MeshPart& part : parts) count += part.vertices.size();
    out_.Add(R"(<source id=")", id, R"("><float_array id=")", id, R"(a" count=")",
             count * axes.size(), R"(">)");
    for (const MeshPart& part : parts) {
      for (const Vertex& vertex : part.vertices) {
        for (const float value : values(vertex)) out_.Add(Decimal{value, kDecimals}, " ");
      }
    }
    out_.Add(R"(</float_array><technique_common><accessor source="#)", id, R"(a" count=")", count,
             R"(" stride=")", axes.size(), R"(">)");
    for (const char& axis : axes) {
      out_.Add(R"(<param name=")", std::string_view(&axis, 1), R"(" type="float"/>)");
    }
    out_.Add("</accessor></technique_common></source>\n");
  }

  absl::StatusOr<Geometry> AddGeometry(std::string_view name, std::vector<MeshPart> unpainted) {
    ASSIGN_OR_RETURN(const std::vector<MeshPart> parts, palette_.Apply(std::move(unpainted)));
    if (geometries_ == 0) out_.Add("<library_geometries>\n");
    const std::string id = Text("g", ++geometries_);
    out_.Add(R"(<geometry id=")", id, R"(" name=")", name, R"("><mesh>)", "\n");
    AddSource(id + "p", "XYZ", parts, [](const Vertex& v) { return v.position; });
    AddSource(id + "n", "XYZ", parts, [](const Vertex& v) { return v.normal; });
    AddSource(id + "t", "ST", parts, [](const Vertex& v) {
      return std::array{v.uv[0], 1 - v.uv[1]};
    });
    out_.Add(R"(<vertices id=")", id, R"(v"><input semantic="POSITION" source="#)", id,
             R"(p"/></vertices>)", "\n");
    size_t first = 0;
    Geometry geometry = {id};
    for (const MeshPart& part : parts) {
      out_.Add(R"(<triangles material=")", XmlName(*geometry.paints.insert(part.material).first),
               R"(" count=")", part.indices.size() / 3,
               R"("><input semantic="VERTEX" offset="0" source="#)", id,
               R"(v"/><input semantic="NORMAL" offset="0" source="#)", id,
               R"(n"/><input semantic="TEXCOORD" offset="0" set="0" source="#)", id, R"(t"/><p>)");
      for (const uint32_t index : part.indices) out_.Add(first + index, " ");
      out_.Add("</p></triangles>\n");
      first += part.vertices.size();
    }
    out_.Add("</mesh></geometry>\n");
    return geometry;
  }

  // The element that puts a geometry in a node. A copy's tint is left off its pictures.
  std::string Use(const Geometry& geometry, Colour tint) {
    std::string use =
        Text(R"(<instance_geometry url="#)", geometry.id, R"("><bind_material><technique_common>)");
    for (const std::string& paint : geometry.paints) {
      const bool plain = palette_.paints().at(paint).colour_map.empty();
      Append(use, R"(<instance_material symbol=")", XmlName(paint), R"(" target="#material-)",
             XmlName(plain ? palette_.Tinted(paint, tint) : paint),
             R"("><bind_vertex_input semantic="uv" input_semantic="TEXCOORD" input_set="0"/>)",
             "</instance_material>");
    }
    return use + "</technique_common></bind_material></instance_geometry>";
  }

  void AddMaterials() {
    std::string images;
    std::string effects;
    std::string materials;
    for (const auto& [name, paint] : palette_.paints()) {
      const std::string id = XmlName(name);
      Append(effects, R"(<effect id="effect-)", id, R"("><profile_COMMON>)");
      std::string diffuse = Text("<color>", Triple(paint.colour), " 1</color>");
      if (!paint.colour_map.empty()) {
        Append(images, R"(<image id="image-)", id, R"("><init_from>)", paint.colour_map,
               "</init_from></image>\n");
        Append(effects, R"(<newparam sid="surface-)", id,
               R"("><surface type="2D"><init_from>image-)", id,
               R"(</init_from></surface></newparam><newparam sid="sampler-)", id,
               R"("><sampler2D><source>surface-)", id, "</source></sampler2D></newparam>");
        diffuse = Text(R"(<texture texture="sampler-)", id, R"(" texcoord="uv"/>)");
      }
      Append(effects, R"(<technique sid="common"><lambert><diffuse>)", diffuse, "</diffuse>");
      if (paint.visibility.alpha != Visibility::Alpha::kOpaque) {
        Append(effects, R"(<transparent opaque="A_ONE">)",
               paint.colour_map.empty() ? "<color>1 1 1 1</color>" : diffuse,
               "</transparent><transparency><float>",
               Decimal{paint.visibility.opacity / 255.0, kDecimals}, "</float></transparency>");
      }
      Append(effects, "</lambert></technique>", paint.visibility.double_sided ? kDoubleSided : "",
             "</profile_COMMON></effect>\n");
      Append(materials, R"(<material id="material-)", id, R"(" name=")", id,
             R"("><instance_effect url="#effect-)", id, R"("/></material>)", "\n");
    }
    AddLibrary("images", images);
    AddLibrary("effects", effects);
    AddLibrary("materials", materials);
  }

  void AddLibrary(std::string_view of, std::string_view elements) {
    if (!elements.empty()) out_.Add("<library_", of, ">\n", elements, "</library_", of, ">\n");
  }

  TextFile out_;
  Palette palette_;
  std::map<std::string, Geometry> prototypes_;
  std::string nodes_;
  size_t geometries_ = 0;
  size_t instances_ = 0;
};

}  // namespace

absl::Status WriteCollada(const ExportJob& job) {
  Collada collada(job);
  for (const ChunkPtr& chunk : job.Chunks()) RETURN_IF_ERROR(collada.Add(*chunk));
  return collada.Finish();
}

}  // namespace citygen
