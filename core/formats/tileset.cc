// 3D Tiles 1.1: a quadtree over groups of whole cells and tiles of terrain. Each group is a chain
// of levels of detail that replace each other, and its trees and lamps are added last.

#include <map>

#include "core/formats/scene_glb.h"
#include "core/generator/thread_pool.h"

namespace citygen {
namespace {

// A tile is this power of two of chunk tiles across.
constexpr int kTileShift = 1;
// In metres, for each level. At full detail, it is what leaving out trees and lamps costs.
constexpr std::array<double, kLods.size()> kErrors = {8, 14, 32};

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
  bool replaced = false;  // By its children, which otherwise add to it.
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
                Decimal{error, 1}, R"(,"refine":")", replaced ? "REPLACE" : "ADD", "\"", members,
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

struct Group {
  std::array<std::vector<ChunkPtr>, kLods.size()> levels;
  std::vector<ChunkPtr> details;
};

// A cell's chunks stay together, since its levels are parted into tiles differently.
std::map<Position, Group> Groups(const ExportJob& job) {
  std::map<Position, Group> groups;
  std::map<uint64_t, Position> of_cell;
  for (size_t lod = kLods.size(); lod-- > job.options.lod();) {
    const auto plainer =
        lod == job.options.lod() ? nullptr : job.build.AtLod(kLods[lod], ThreadPool(1));
    for (const ChunkPtr& chunk : job.ChunksOf(plainer ? *plainer : job.build)) {
      const v1::ChunkInfo& info = chunk->info();
      Position at = {info.tile_x() >> kTileShift, info.tile_y() >> kTileShift};
      if (info.owner_kind() == v1::OWNER_KIND_CELL) {
        at = of_cell.try_emplace(info.owner_id(), at).first->second;
      }
      Group& group = groups[at];
      (info.layer() == v1::LAYER_DETAILS ? group.details : group.levels[lod]).push_back(chunk);
    }
  }
  return groups;
}

Tile Root(std::map<Position, Tile> level) {
  while (level.size() > 4) {
    std::map<Position, Tile> parents;
    for (const auto& [at, tile] : level) {
      Tile& parent = parents[{at.first >> 1, at.second >> 1}];
      parent.Adopt(tile);
      parent.error = std::max(parent.volume.span(), 2 * kErrors.back());
    }
    level = std::move(parents);
  }
  Tile root;
  for (const auto& [at, tile] : level) root.Adopt(tile);
  if (level.empty()) root.volume = {Box::Of({}, {}), 0, 0};
  root.error = std::max(root.volume.span(), 2 * kErrors.back());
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
  TextureFiles textures(job.stem + "_textures");
  std::map<Position, Tile> leaves;
  for (const auto& [at, group] : Groups(job)) {
    const std::string path = Text(job.stem, "_tiles/", at.first, "_", at.second);
    ASSIGN_OR_RETURN(Tile finer, WriteTile(job, path + "_details.glb", group.details, textures));
    for (size_t lod = 0; lod < kLods.size(); ++lod) {
      if (group.levels[lod].empty()) continue;
      ASSIGN_OR_RETURN(
          Tile tile, WriteTile(job, Text(path, "_lod", lod, ".glb"), group.levels[lod], textures));
      if (!finer.content.empty()) {
        tile.Adopt(finer);
        tile.error = kErrors[lod];
        tile.replaced = lod > 0;
      }
      finer = std::move(tile);
    }
    leaves[at] = std::move(finer);
  }
  RETURN_IF_ERROR(textures.Write(job));

  const Tile root = Root(std::move(leaves));
  std::string members;
  if (job.projection && !job.options.local()) {
    Append(members, R"(,"transform":)", Transform(*job.projection));
  }
  return job.WriteFile(
      job.name, Text(R"({"asset":{"version":"1.1"},"geometricError":)", Decimal{2 * root.error, 1},
                     R"(,"root":)", root.Json(members), "}\n"));
}

}  // namespace citygen
