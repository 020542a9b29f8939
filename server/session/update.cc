#include "server/session/update.h"

#include <google/protobuf/io/coded_stream.h>

#include <algorithm>

#include "citygen/v1/watch.pb.h"
#include "server/base/paging.h"
#include "server/session/frame.h"

namespace citygen::server {
namespace {

// Parts are filled to about this size. It is also all that a stalled stream keeps queued.
constexpr size_t kPartBytes = 512 << 10;
constexpr int kMaxWarnings = 100;

// The tag and length with which a field of `length` bytes starts.
std::string FieldHeader(int number, size_t length) {
  using google::protobuf::io::CodedOutputStream;
  constexpr uint32_t kLengthDelimited = 2;
  uint8_t bytes[16];
  uint8_t* end = CodedOutputStream::WriteTagToArray(number << 3 | kLengthDelimited, bytes);
  end = CodedOutputStream::WriteVarint64ToArray(length, end);
  return {bytes, end};
}

// Messages that are laid end to end parse as one, with their lists joined. So a part is built from
// fragments, and a chunk's bytes go out from where they lie.
class Packer {
 public:
  explicit Packer(std::vector<Update::Part>& parts) : parts_(parts) {}

  // The part that the next `bytes` go in.
  Update::Part& Room(size_t bytes) {
    if (parts_.empty() ||
        (parts_.back().message.size > 0 && parts_.back().message.size + bytes > kPartBytes)) {
      parts_.emplace_back();
    }
    return parts_.back();
  }

  Update::Part& Add(const v1::WatchCityResponse& fragment) {
    std::string bytes = fragment.SerializeAsString();
    Update::Part& part = Room(bytes.size());
    part.message.Append(std::move(bytes));
    return part;
  }

  void AddChunk(const ChunkPtr& chunk, v1::Encoding encoding, bool added) {
    const std::string_view bytes = chunk->Encoded(encoding);
    v1::ChunkPart header;
    *header.mutable_info() = chunk->info();
    header.set_added(added);
    header.set_size(bytes.size());
    while (true) {
      const std::string_view data = bytes.substr(header.offset(), kPartBytes);
      const std::string fields =
          header.SerializeAsString() + FieldHeader(v1::ChunkPart::kDataFieldNumber, data.size());
      const size_t length = fields.size() + data.size();
      Update::Part& part = Room(length);
      part.message.Append(FieldHeader(v1::WatchCityResponse::kChunksFieldNumber, length) + fields);
      part.message.Append(data, chunk);
      header.set_offset(header.offset() + data.size());
      if (header.offset() == bytes.size()) return part.completed.push_back(EntryOf(*chunk));
      part.continues = true;
    }
  }

 private:
  std::vector<Update::Part>& parts_;
};

void AddDocument(const Frame& frame, uint64_t held, Packer& packer) {
  if (const auto changes = held > 0 ? frame.recent->Between(held, frame.revision) : std::nullopt) {
    for (const RecentRevisions::Fragment& change : *changes) {
      Update::Part& part = packer.Room(change->size());
      part.message.Append(*change, change);
      part.continues = true;
    }
    return;
  }
  const v1::City city = frame.build->model().ToProto();
  size_t item = 0;
  do {
    v1::WatchCityResponse fragment;
    fragment.set_reset_document(item == 0);
    item = FillPage(city, item, *fragment.mutable_document(), kPartBytes);
    packer.Add(fragment).continues = true;
  } while (item != 0);
}

void DescribeBuild(const Frame& frame, v1::Commit& commit) {
  const BuildMetrics& work = frame.build->metrics();
  v1::UpdateMetrics& metrics = *commit.mutable_metrics();
  metrics.set_build_seconds(work.seconds);
  metrics.set_encode_seconds(frame.encode_seconds);
  metrics.set_cells_rebuilt(work.cells_rebuilt);
  for (size_t i = 0; i < kStageNames.size(); ++i) {
    v1::StageMetrics& stage = *metrics.add_stages();
    stage.set_stage(std::string(kStageNames[i]));
    stage.set_seconds(work.stage_seconds[i]);
    stage.set_runs(work.stage_runs[i]);
  }
  for (const Fallback& fallback : work.fallbacks) {
    if (commit.warnings_size() == kMaxWarnings) break;
    v1::Warning& warning = *commit.add_warnings();
    warning.set_stage(std::string(kStageNames[static_cast<size_t>(fallback.stage)]));
    warning.mutable_position()->set_x(fallback.where.x);
    warning.mutable_position()->set_y(fallback.where.y);
    warning.set_area(fallback.area);
    warning.set_message(fallback.message);
  }
  const CityCounts has = frame.build->counts();
  v1::CityCounts& counts = *commit.mutable_counts();
  counts.set_cells(has.cells);
  counts.set_streets(has.streets);
  counts.set_blocks(has.blocks);
  counts.set_lots(has.lots);
  counts.set_buildings(has.buildings);
  counts.set_chunks(has.chunks);
  counts.set_triangles(has.triangles);
  counts.set_fallbacks(has.fallbacks);
}

}  // namespace

std::shared_ptr<const Update> Update::Make(const Frame& frame, const Position& from,
                                           const View& view) {
  auto update = std::make_shared<Update>();
  update->result = {frame.listing, frame.revision};
  Packer packer(update->parts);
  if (!from.chunks) {
    v1::WatchCityResponse fragment;
    fragment.set_reset_chunks(true);
    packer.Add(fragment);
  }

  const Listing::Difference difference =
      (from.chunks ? from.chunks : Listing::Empty())->To(*frame.listing, view.layers);
  for (const std::string& id : difference.removed) {
    v1::WatchCityResponse fragment;
    fragment.add_removed_chunk_ids(id);
    packer.Add(fragment).removed.push_back(id);
  }
  std::vector<ChunkPtr> chunks;
  for (const auto* entries : {&difference.added, &difference.changed}) {
    for (const Listing::Entry& entry : *entries) chunks.push_back(frame.Find(entry.id));
  }
  const v1::Encoding encoding = view.compact ? v1::ENCODING_COMPACT : v1::ENCODING_PLAIN;
  frame.Encode(chunks, encoding);
  uint64_t bytes = 0;
  for (size_t i = 0; i < chunks.size(); ++i) {
    packer.AddChunk(chunks[i], encoding, /*added=*/i < difference.added.size());
    bytes += chunks[i]->Encoded(encoding).size();
  }

  // The document comes last, so that an update can be cut short without having touched it.
  AddDocument(frame, from.revision, packer);
  v1::WatchCityResponse fragment;
  v1::Commit& commit = *fragment.mutable_commit();
  commit.set_revision(frame.revision);
  commit.set_resume_token(ResumeToken(frame.city, view, frame.revision));
  commit.set_generator_version(kGeneratorVersion);
  DescribeBuild(frame, commit);
  commit.mutable_metrics()->set_chunks_added(difference.added.size());
  commit.mutable_metrics()->set_chunks_changed(difference.changed.size());
  commit.mutable_metrics()->set_chunks_removed(difference.removed.size());
  commit.mutable_metrics()->set_chunk_bytes(bytes);
  packer.Add(fragment).continues = false;
  return update;
}

std::shared_ptr<const Update> Update::CutShort(const Position& from, size_t sent) const {
  size_t end = sent;
  while (end > 0 && end < parts.size() && parts[end - 1].continues) ++end;
  auto rest = std::make_shared<Update>();
  rest->parts.assign(parts.begin() + static_cast<ptrdiff_t>(sent),
                     parts.begin() + static_cast<ptrdiff_t>(end));
  rest->result = result;
  rest->commits = commits && end == parts.size();
  if (end == parts.size()) return rest;
  rest->result = from;
  if (end == 0) return rest;

  std::vector<Listing::Entry> completed;
  std::vector<std::string> removed;
  for (size_t i = 0; i < end; ++i) {
    completed.insert(completed.end(), parts[i].completed.begin(), parts[i].completed.end());
    removed.insert(removed.end(), parts[i].removed.begin(), parts[i].removed.end());
  }
  rest->result.chunks = (from.chunks ? from.chunks : Listing::Empty())->With(completed, removed);
  return rest;
}

}  // namespace citygen::server
