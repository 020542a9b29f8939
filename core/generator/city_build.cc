#include "core/generator/city_build.h"

#include <algorithm>
#include <map>

#include "core/generator/city_parts.h"
#include "core/records/face_plan.h"

namespace citygen {
namespace {

// By id.
std::map<std::string_view, const ChunkPtr*> Prototypes(const CityBuild::Parts& parts) {
  std::map<std::string_view, const ChunkPtr*> prototypes;
  std::vector<const Chunk*> seen;
  for (const DistrictPtr& district : parts.districts) {
    for (const ChunkPtr& chunk : district->prototypes) {
      if (std::ranges::find(seen, chunk.get()) != seen.end()) continue;
      seen.push_back(chunk.get());
      prototypes.try_emplace(chunk->info().id(), &chunk);
    }
  }
  return prototypes;
}

void ComparePrototypes(const CityBuild::Parts& before, const CityBuild::Parts& now,
                       ChunkDiff& diff) {
  auto unneeded = Prototypes(before);
  for (const auto& [id, chunk] : Prototypes(now)) {
    const auto old = unneeded.extract(id);
    if (!old) {
      diff.added.push_back(*chunk);
    } else if ((*old.mapped())->info().hash() != (*chunk)->info().hash()) {
      diff.changed.push_back(*chunk);
    }
  }
  for (const auto& [id, chunk] : unneeded) diff.removed.push_back(*chunk);
}

void Compare(const ChunkSet& before, const ChunkSet& now, ChunkDiff& diff) {
  for (const auto& [slot, key, chunk] : now.entries) {
    if (!chunk) continue;
    const ChunkSet::Entry* old = before.Find(slot);
    if (!old || !old->chunk) {
      diff.added.push_back(chunk);
    } else if (old->chunk->info().hash() != chunk->info().hash()) {
      diff.changed.push_back(chunk);
    }
  }
  for (const auto& [slot, key, chunk] : before.entries) {
    const ChunkSet::Entry* kept = now.Find(slot);
    if (chunk && (!kept || !kept->chunk)) diff.removed.push_back(chunk);
  }
}

}  // namespace

CityBuild::CityBuild(CityModel model, std::shared_ptr<const Parts> parts, BuildMetrics metrics)
    : model_(std::move(model)), parts_(std::move(parts)), metrics_(std::move(metrics)) {}

std::span<const std::shared_ptr<const PlottedCell>> CityBuild::cells() const {
  return parts_->inputs->cells();
}

std::span<const std::shared_ptr<const PlottedRoad>> CityBuild::roads() const {
  return parts_->inputs->roads();
}

CityCounts CityBuild::counts() const {
  CityCounts sum = {.chunks = Prototypes(*parts_).size()};
  for (const auto& district : parts_->districts) {
    for (const auto count : {&CityCounts::cells, &CityCounts::streets, &CityCounts::blocks,
                             &CityCounts::lots, &CityCounts::buildings, &CityCounts::chunks,
                             &CityCounts::triangles, &CityCounts::fallbacks}) {
      sum.*count += district->counts.*count;
    }
  }
  return sum;
}

std::vector<ChunkPtr> CityBuild::Chunks() const {
  std::vector<ChunkPtr> chunks;
  for (const auto& [id, chunk] : Prototypes(*parts_)) chunks.push_back(*chunk);
  const auto prototypes = std::ssize(chunks);
  for (const DistrictPtr& district : parts_->districts) {
    for (const ChunkSet::Entry& entry : district->chunks.entries) {
      if (entry.chunk) chunks.push_back(entry.chunk);
    }
  }
  // By owner, then layer. The tiles of the land outside have one owner.
  std::ranges::stable_sort(chunks.begin() + prototypes, chunks.end(), {},
                           [](const ChunkPtr& chunk) {
                             return std::tuple(chunk->info().owner_kind(), chunk->info().owner_id(),
                                               chunk->info().layer());
                           });
  return chunks;
}

ChunkDiff CityBuild::DiffFrom(const CityBuild& before) const {
  const std::vector<DistrictPtr>& old = before.parts_->districts;
  const ChunkSet none;
  ChunkDiff diff;
  ComparePrototypes(*before.parts_, *parts_, diff);
  auto former = old.begin();
  for (const DistrictPtr& district : parts_->districts) {
    const PageId& id = district->page.id;
    for (; former != old.end() && *former != district && (*former)->page.id < id; ++former) {
      Compare((*former)->chunks, none, diff);
    }
    if (former != old.end() && *former == district) {
      ++former;
    } else {
      Compare(former != old.end() && (*former)->page.id == id ? (*former++)->chunks : none,
              district->chunks, diff);
    }
  }
  for (; former != old.end(); ++former) Compare((*former)->chunks, none, diff);
  return diff;
}

std::shared_ptr<const CityBuild> CityBuild::AtLod(Lod lod, const ThreadPool& pool) const {
  std::vector<DistrictPtr> districts = parts_->districts;
  DistrictIndex index;
  for (const DistrictPtr& district : districts) index.Put(district);
  const auto plainer = BuildAll(parts_->inputs, lod, pool, {}, index, districts);
  return std::make_shared<CityBuild>(model_, plainer->parts_, metrics_);
}

Plan CityBuild::CityPlan() const {
  const OuterLand& outside = parts_->inputs->outside();
  Plan plan = outside.ToPlan(std::span(parts_->districts).first(outside.pages().size()));
  std::vector<const FaceRecords*> faces;
  for (const DistrictPtr& district : parts_->districts) {
    if (district->records) faces.push_back(district->records.get());
  }
  AddToPlan(faces, roads(), *model_.terrain(), plan);
  return plan;
}

std::optional<Plan> CityBuild::CellPlan(CellId id) const {
  const PageId page = {v1::OWNER_KIND_CELL, Raw(id)};
  const auto found = std::ranges::lower_bound(parts_->districts, page, {},
                                              [](const DistrictPtr& d) { return d->page.id; });
  if (found == parts_->districts.end() || (*found)->page.id != page) return std::nullopt;
  return PlanOf(*(*found)->records);
}

size_t CityBuild::MemoryUsed() const {
  size_t bytes = parts_->inputs->outside().MemoryUsed();
  for (const DistrictPtr& district : parts_->districts) bytes += citygen::MemoryUsed(*district);
  return bytes;
}

}  // namespace citygen
