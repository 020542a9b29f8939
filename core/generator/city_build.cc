#include "core/generator/city_build.h"

#include <map>

#include "core/generator/city_parts.h"
#include "core/generator/map_district.h"

namespace citygen {
namespace {

// In order of kind, then id.
std::vector<const ChunkSet*> Owners(const CityBuild::Parts& parts) {
  std::vector<const ChunkSet*> owners = {&parts.districts[0]->chunks};
  owners.reserve(parts.districts.size());
  for (const auto& road : parts.roads) {
    if (road) owners.push_back(road.get());
  }
  for (size_t i = 1; i < parts.districts.size(); ++i) owners.push_back(&parts.districts[i]->chunks);
  return owners;
}

// By id.
std::map<std::string_view, const ChunkPtr*> Prototypes(const CityBuild::Parts& parts) {
  std::map<std::string_view, const ChunkPtr*> prototypes;
  for (const DistrictPtr& district : parts.districts) {
    for (const ChunkPtr& chunk : district->prototypes)
      prototypes.try_emplace(chunk->info().id(), &chunk);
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
  return parts_->selection ? parts_->selection->cells : model_.cells();
}

std::span<const std::shared_ptr<const PlottedRoad>> CityBuild::roads() const {
  return parts_->selection ? parts_->selection->roads : model_.roads();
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
  for (const auto& road : parts_->roads) {
    if (!road) continue;
    sum.chunks += road->entries.size();
    for (const ChunkSet::Entry& entry : road->entries) sum.triangles += entry.chunk->triangles();
  }
  return sum;
}

std::vector<ChunkPtr> CityBuild::Chunks() const {
  std::vector<ChunkPtr> chunks;
  for (const auto& [id, chunk] : Prototypes(*parts_)) chunks.push_back(*chunk);
  for (const ChunkSet* owner : Owners(*parts_)) {
    for (const ChunkSet::Entry& entry : owner->entries) {
      if (entry.chunk) chunks.push_back(entry.chunk);
    }
  }
  return chunks;
}

ChunkDiff CityBuild::DiffFrom(const CityBuild& before) const {
  const std::vector<const ChunkSet*> old = Owners(*before.parts_);
  const auto name = [](const ChunkSet* set) { return std::pair(set->owner_kind, set->owner_id); };
  const ChunkSet none;
  ChunkDiff diff;
  ComparePrototypes(*before.parts_, *parts_, diff);
  auto former = old.begin();
  for (const ChunkSet* owner : Owners(*parts_)) {
    for (; former != old.end() && *former != owner && name(*former) < name(owner); ++former) {
      Compare(**former, none, diff);
    }
    if (former != old.end() && *former == owner) {
      ++former;
    } else {
      Compare(former != old.end() && name(*former) == name(owner) ? **former++ : none, *owner,
              diff);
    }
  }
  for (; former != old.end(); ++former) Compare(**former, none, diff);
  return diff;
}

std::shared_ptr<const CityBuild> CityBuild::AtLod(Lod lod, const ThreadPool& pool) const {
  auto parts = std::make_shared<Parts>(*parts_);
  const BuildOptions options;
  Job job(model_, pool, options);
  pool.ForEach(parts->districts.size(), [&](size_t i) {
    if (parts->selection && model_.text_map()) {
      parts->districts[i] = MakeMapWindow(TilesOf(*parts->districts[i]), lod, job);
    }
    // A window has only the far halves of its roads outside it, which have one level.
    if (i == 0 && parts->selection) return;
    parts->districts[i] =
        MakeDistrict(i == 0 ? nullptr : cells()[i - 1], lod, parts->districts[i], job);
  });
  if (lod == Lod::kMasses) std::ranges::fill(parts->roads, nullptr);
  return std::make_shared<CityBuild>(model_, std::move(parts), metrics_);
}

size_t CityBuild::MemoryUsed() const {
  size_t bytes = 0;
  for (const DistrictPtr& district : parts_->districts) bytes += citygen::MemoryUsed(*district);
  return bytes;
}

}  // namespace citygen
