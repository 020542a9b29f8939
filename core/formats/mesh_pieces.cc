#include "core/formats/mesh_pieces.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/append.h"

namespace citygen {

std::string ChunkName(const v1::ChunkInfo& info) {
  const auto word = [](const std::string& constant, std::string_view prefix) {
    return absl::AsciiStrToLower(constant.substr(prefix.size()));
  };
  std::string name = word(v1::Layer_Name(info.layer()), "LAYER_");
  if (info.owner_id() != 0) {
    Append(name, "_", word(v1::OwnerKind_Name(info.owner_kind()), "OWNER_KIND_"), info.owner_id());
  }
  // Only the end of the id tells apart the chunks of one tile.
  const std::string group = info.id().substr(info.id().rfind('/') + 1);
  return Text(name, "_", info.tile_x(), "_", info.tile_y(), "_", group);
}

MeshPart Extract(const MeshPart& part, std::span<const uint32_t> indices) {
  constexpr uint32_t kUnused = UINT32_MAX;
  const auto [least, greatest] = std::ranges::minmax(indices);
  std::vector<uint32_t> renumbered(greatest - least + 1, kUnused);
  MeshPart piece = {.material = part.material, .lines = part.lines, .visibility = part.visibility};
  piece.indices.reserve(indices.size());
  for (const uint32_t index : indices) {
    uint32_t& own = renumbered[index - least];
    if (own == kUnused) {
      own = piece.vertices.size();
      piece.vertices.push_back(part.vertices[index]);
    }
    piece.indices.push_back(own);
  }
  return piece;
}

std::vector<std::pair<Colour, MeshPart>> SplitByHue(const MeshPart& part) {
  constexpr int kBright = 160;
  const auto lighten = [](Colour& colour, const Colour& other) {
    for (int c = 0; c < 3; ++c) colour[c] = std::max(colour[c], other[c]);
  };
  std::map<std::array<int, 4>, std::vector<uint32_t>> hues;
  for (size_t i = 0; i < part.indices.size(); i += 3) {
    const auto corners = std::span(part.indices).subspan(i, 3);
    Colour top = {1, 1, 1, 255};
    for (const uint32_t corner : corners) lighten(top, part.vertices[corner].colour);
    const int most = std::max({top[0], top[1], top[2]});
    const auto is_strong = [&](int c) { return 5 * top[c] > 4 * most; };
    std::vector<uint32_t>& indices =
        hues[{is_strong(0), is_strong(1), is_strong(2), most > kBright}];
    indices.insert(indices.end(), corners.begin(), corners.end());
  }
  std::vector<std::pair<Colour, MeshPart>> pieces;
  for (const auto& [hue, indices] : hues) {
    auto& [top, piece] = pieces.emplace_back(Colour{1, 1, 1, 255}, Extract(part, indices));
    for (const Vertex& vertex : piece.vertices) lighten(top, vertex.colour);
    for (Vertex& vertex : piece.vertices) {
      for (int c = 0; c < 3; ++c) vertex.colour[c] = (255 * vertex.colour[c] + top[c] / 2) / top[c];
    }
  }
  return pieces;
}

std::vector<MeshPiece> SplitByBuilding(const Chunk& chunk) {
  const Mesh& mesh = chunk.mesh();
  constexpr uint32_t kTaken = UINT32_MAX;
  std::vector<std::vector<uint32_t>> rest;
  rest.reserve(mesh.parts.size());
  for (const MeshPart& part : mesh.parts) rest.push_back(part.indices);

  std::vector<MeshPiece> pieces;
  for (const BuildingRange& range : mesh.buildings) {
    if (range.index_count == 0) continue;
    std::string name = Text("building_", range.building);
    if (pieces.empty() || pieces.back().name != name) pieces.push_back({std::move(name)});
    const auto indices = std::span(rest[range.part]).subspan(range.first_index, range.index_count);
    pieces.back().parts.push_back(Extract(mesh.parts[range.part], indices));
    std::ranges::fill(indices, kTaken);
  }
  MeshPiece others = {ChunkName(chunk.info())};
  for (size_t i = 0; i < rest.size(); ++i) {
    std::erase(rest[i], kTaken);
    if (!rest[i].empty()) others.parts.push_back(Extract(mesh.parts[i], rest[i]));
  }
  if (!others.parts.empty()) pieces.push_back(std::move(others));
  return pieces;
}

std::map<Colour, std::vector<Instance>> ByTint(std::span<const Instance> instances) {
  std::map<Colour, std::vector<Instance>> groups;
  for (const Instance& instance : instances) {
    groups[instance.tint].emplace_back(instance).tint = kWhite;
  }
  return groups;
}

std::string TintedName(const std::string& material, Colour tint) {
  if (tint == kWhite) return material;
  return absl::StrCat(material, material.find('/') == std::string::npos ? "/" : "_", "tint_",
                      absl::Hex(tint[0] << 16 | tint[1] << 8 | tint[2], absl::kZeroPad6));
}

std::array<double, 3> GltfOrigin(const Mesh& mesh) {
  return {mesh.origin.x, mesh.origin.z, -mesh.origin.y};
}

}  // namespace citygen
