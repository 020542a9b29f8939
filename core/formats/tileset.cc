// 3D Tiles 1.1: a quadtree whose leaves add square tiles of the city. Trees and lamps are a level
// below their tile, so that a viewer loads them only from nearby.

#include <map>

#include "core/formats/scene_glb.h"

namespace citygen {
namespace {

// A tile is this power of two of chunk tiles across.
constexpr int kTileShift = 1;
// What leaving out trees and lamps costs, in metres.
constexpr double kDetailError = 12;

struct Volume {
  Box plan;
  double low = kInfinity;
  double high = -kInfinity;

  void Add(const Volume& other) {
    plan.Add(other.plan);
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }
  double span() const { return Length(plan.size()); }
};

struct Tile {
  Volume volume;
  double error = 0;
  std::string content;
  JsonList children;

  void Adopt(const Tile& child) {
    volume.Add(child.volume);
    children.Add(child.Json());
  }

  std::string Json(std::string_view members = {}) const {
    const Vec2 centre = volume.plan.centre();
    // A flat tile still needs a thickness.
    const Vec3 half =
        At(volume.plan.size(), volume.high - volume.low) * 0.5 + Vec3{1, 1, 1} * 0.125;
    const std::array<double, 12> box = {
        centre.x, centre.y, (volume.low + volume.high) / 2, half.x, 0, 0, 0, half.y, 0, 0,
        0,        half.z};
    return Text("\n", R"({"boundingVolume":{"box":)", box, R"(},"geometricError":)",
                Decimal{error, 1}, members,
                content.empty() ? "" : Text(R"(,"content":{"uri":")", content, "\"}"),
                children.Member("children"), "}");
  }
};

using Position = std::pair<int, int>;

absl::StatusOr<Tile> WriteTile(const ExportJob& job, std::string file,
                               std::span<const ChunkPtr> chunks, TextureFiles& textures) {
  Tile tile;
  if (chunks.empty()) return tile;
  RETURN_IF_ERROR(WriteScene(job, file, chunks, {.gpu_instancing = true, .textures = &textures}));
  tile.content = std::move(file);
  for (const ChunkPtr& chunk : chunks) {
    const v1::Point3& min = chunk->info().min();
    const v1::Point3& max = chunk->info().max();
    tile.volume.Add({{{min.x(), min.y()}, {max.x(), max.y()}}, min.z(), max.z()});
  }
  return tile;
}

Tile Root(std::map<Position, Tile> level) {
  while (level.size() > 4) {
    std::map<Position, Tile> parents;
    for (const auto& [at, tile] : level) {
      Tile& parent = parents[{at.first >> 1, at.second >> 1}];
      parent.Adopt(tile);
      parent.error = std::max(parent.volume.span(), kDetailError);
    }
    level = std::move(parents);
  }
  Tile root;
  for (const auto& [at, tile] : level) root.Adopt(tile);
  if (level.empty()) root.volume = {Box::Of({}, {}), 0, 0};
  root.error = std::max(root.volume.span(), kDetailError);
  return root;
}

// From the plan to Earth-centred coordinates, column by column.
std::array<double, 16> Transform(const Projection& projection) {
  std::array<double, 16> matrix{};
  double* column = matrix.data();
  for (const Vec3& axis : projection.Frame()) {
    std::ranges::copy(std::array{axis.x, axis.y, axis.z}, column);
    column += 4;
  }
  matrix.back() = 1;
  return matrix;
}

}  // namespace

absl::Status WriteTileset(const ExportJob& job) {
  struct Content {
    std::vector<ChunkPtr> main;
    std::vector<ChunkPtr> details;
  };
  std::map<Position, Content> contents;
  for (const ChunkPtr& chunk : job.Chunks()) {
    const v1::ChunkInfo& info = chunk->info();
    Content& content = contents[{info.tile_x() >> kTileShift, info.tile_y() >> kTileShift}];
    (info.layer() == v1::LAYER_DETAILS ? content.details : content.main).push_back(chunk);
  }
  TextureFiles textures(job.stem + "_textures");
  std::map<Position, Tile> leaves;
  for (const auto& [at, content] : contents) {
    const std::string path = Text(job.stem, "_tiles/", at.first, "_", at.second);
    ASSIGN_OR_RETURN(Tile tile, WriteTile(job, path + ".glb", content.main, textures));
    if (!content.details.empty()) {
      ASSIGN_OR_RETURN(const Tile details,
                       WriteTile(job, path + "_details.glb", content.details, textures));
      tile.Adopt(details);
      tile.error = kDetailError;
    }
    leaves[at] = std::move(tile);
  }
  RETURN_IF_ERROR(textures.Write(job));

  const Tile root = Root(std::move(leaves));
  std::string members = R"(,"refine":"ADD")";
  if (job.projection && !job.options.local()) {
    Append(members, R"(,"transform":)", Transform(*job.projection));
  }
  return job.WriteFile(
      job.name, Text(R"({"asset":{"version":"1.1"},"geometricError":)", Decimal{2 * root.error, 1},
                     R"(,"root":)", root.Json(members), "}\n"));
}

}  // namespace citygen
