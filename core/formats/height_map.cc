// The ground as it is after cutting and filling: roads, footpaths and yards, and the bed under
// water, but no bridges or buildings.

#include "core/formats/export_job.h"
#include "core/import/terrain/height_image.h"
#include "core/mesh/gltf_builder.h"
#include "core/terrain/probes.h"
#include "core/terrain/relax.h"

namespace citygen {
namespace {

constexpr double kWantedSpacing = 2;
constexpr int kLeastResolution = 33;
constexpr int kMostDefaultResolution = 4097;
// A sample on an edge belongs to both of its triangles, whatever the rounding.
constexpr double kEdgeSlack = 1e-6;

bool IsGround(std::string_view material) {
  const std::string_view surface = material.substr(0, material.find('/'));
  return surface == "ground" || surface == "road" || surface == "footpath";
}

// A square, as engines want it.
Field Canvas(std::span<const ChunkPtr> chunks, const v1::ExportOptions& options) {
  Box box;
  for (const ChunkPtr& chunk : chunks) {
    const v1::ChunkInfo& info = chunk->info();
    box.Add({{info.min().x(), info.min().y()}, {info.max().x(), info.max().y()}});
  }
  if (box.empty()) box.Add(Vec2{});
  const double side = std::max({std::round(box.size().x), std::round(box.size().y), 64.0});
  int cells = kLeastResolution - 1;
  while (side / cells > kWantedSpacing && cells + 1 < kMostDefaultResolution) cells *= 2;
  if (options.has_resolution()) cells = static_cast<int>(options.resolution()) - 1;
  return {Grid(cells + 1, cells + 1, kVoid), box.centre() + Vec2{-side, side} / 2, side / cells};
}

// The lowest surface wins.
void Draw(const std::array<Vec3, 3>& corners, Field& field) {
  const Vec2 a = field.ToGrid(corners[0].xy());
  const Vec2 b = field.ToGrid(corners[1].xy());
  const Vec2 c = field.ToGrid(corners[2].xy());
  // Rows run south, so an upward triangle turns clockwise here.
  const double area = Cross(b - a, c - a);
  if (area > -kEdgeSlack * kEdgeSlack) return;
  Box box = Box::Of(a, b);
  box.Add(c);
  box = box.Grown(kEdgeSlack);
  const auto first = [](double at) { return std::max(0, static_cast<int>(std::ceil(at))); };
  for (int row = first(box.min.y); row <= box.max.y && row < field.grid.height; ++row) {
    for (int column = first(box.min.x); column <= box.max.x && column < field.grid.width;
         ++column) {
      const Vec2 p = {1.0 * column, 1.0 * row};
      const double to_b = Cross(p - a, c - a) / area;
      const double to_c = Cross(b - a, p - a) / area;
      if (std::min({to_b, to_c, 1 - to_b - to_c}) < -kEdgeSlack) continue;
      const double height = corners[0].z + to_b * (corners[1].z - corners[0].z) +
                            to_c * (corners[2].z - corners[0].z);
      float& sample = field.grid.At(column, row);
      sample = std::fmin(sample, static_cast<float>(height));
    }
  }
}

void Draw(const Mesh& mesh, Field& field) {
  for (const MeshPart& part : mesh.parts) {
    if (!IsGround(part.material)) continue;
    const auto corner = [&](size_t i) {
      const auto& [x, up, south] = part.vertices[part.indices[i]].position;
      return mesh.origin + Vec3{x, -south, up};
    };
    for (size_t i = 0; i < part.indices.size(); i += 3) {
      Draw({corner(i), corner(i + 1), corner(i + 2)}, field);
    }
  }
}

HeightImage GradedGround(const ExportJob& job) {
  std::vector<ChunkPtr> chunks = job.Chunks();
  std::erase_if(chunks, [](const ChunkPtr& chunk) {
    return chunk->info().owner_kind() == v1::OWNER_KIND_ROAD ||
           chunk->info().layer() == v1::LAYER_BUILDINGS ||
           chunk->info().layer() == v1::LAYER_DETAILS;
  });
  Field field = Canvas(chunks, job.options);
  for (const ChunkPtr& chunk : chunks) Draw(chunk->mesh(), field);

  // Where the mesh has no ground, the natural land carries on, and the cut or fill fades into it.
  const Terrain& terrain = *job.build.model().terrain();
  Grid& grid = field.grid;
  Grid natural(grid.width, grid.height, 0);
  for (int row = 0; row < grid.height; ++row) {
    for (int column = 0; column < grid.width; ++column) {
      const Vec2 p = field.ToPlan({1.0 * column, 1.0 * row});
      const auto height = static_cast<float>(terrain.Height(p));
      natural.At(column, row) = height;
      float& sample = grid.At(column, row);
      // What is drawn over water is a bridge.
      sample = IsWet(terrain, p) ? 0 : sample - height;
    }
  }
  if (!FillVoids(grid)) std::ranges::fill(grid.values, 0);
  for (size_t i = 0; i < grid.values.size(); ++i) grid.values[i] += natural.values[i];
  return HeightImage(field);
}

}  // namespace

absl::Status WriteHeightPng(const ExportJob& job) {
  ASSIGN_OR_RETURN(const std::string png, GradedGround(job).Png());
  return job.WriteFile(job.name, png);
}

absl::Status WriteHeightGeoTiff(const ExportJob& job) {
  ASSIGN_OR_RETURN(const std::string tiff,
                   GradedGround(job).GeoTiff(job.options.local() ? std::nullopt : job.projection));
  return job.WriteFile(job.name, tiff);
}

absl::Status WriteHeightR16(const ExportJob& job) {
  const HeightImage image = GradedGround(job);
  RETURN_IF_ERROR(job.WriteFile(job.name, BytesOf(image.samples())));
  JsonList facts;
  for (const auto& [name, value] : image.facts()) {
    facts.Add("\n  ", JsonString{name}, ": ", Decimal{value, 9});
  }
  // Not the stem alone, which may be that of the city's own file.
  return job.WriteFile(job.stem + ".r16.json", Text("{", facts.text(), "\n}\n"));
}

}  // namespace citygen
