#include "core/generator/city_build.h"

#include "core/generator/city_parts.h"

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

CityCounts CityBuild::counts() const {
  CityCounts sum;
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

size_t CityBuild::MemoryUsed() const {
  // Roughly what the stages keep of the footpath, ground and streets of a block.
  constexpr size_t kBytesPerBlock = 12000;
  const CityCounts sum = counts();
  size_t bytes =
      sum.blocks * kBytesPerBlock + sum.lots * sizeof(Lot) + sum.buildings * sizeof(Building);
  for (const ChunkPtr& chunk : Chunks()) bytes += chunk->MemoryUsed();
  return bytes;
}

}  // namespace citygen
