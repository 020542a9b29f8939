// Messages that are laid end to end parse as one, with their lists joined. So a part is built from
// fragments, and a chunk's bytes can go out from where they lie.

#include "server/watch/update_writer.h"

#include <google/protobuf/io/coded_stream.h>

#include <utility>

#include "citygen/v1/watch.pb.h"
#include "server/base/slices.h"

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

Wire InOnePiece(const Wire& message) {
  std::string bytes;
  bytes.reserve(message.size);
  for (const Wire::Piece& piece : message.pieces) bytes += piece.bytes;
  return Wire(std::move(bytes));
}

void Describe(const BuildMetrics& cost, v1::Commit& commit) {
  v1::UpdateMetrics& metrics = *commit.mutable_metrics();
  metrics.set_build_seconds(cost.seconds);
  metrics.set_encode_seconds(cost.encode_seconds);
  metrics.set_cells_rebuilt(cost.cells_rebuilt);
  for (size_t i = 0; i < kStageNames.size(); ++i) {
    v1::StageMetrics& stage = *metrics.add_stages();
    stage.set_stage(std::string(kStageNames[i]));
    stage.set_seconds(cost.stage_seconds[i]);
    stage.set_runs(cost.stage_runs[i]);
  }
  for (const Fallback& fallback : cost.fallbacks) {
    if (commit.warnings_size() == kMaxWarnings) break;
    v1::Warning& warning = *commit.add_warnings();
    warning.set_stage(std::string(kStageNames[static_cast<size_t>(fallback.stage)]));
    warning.mutable_position()->set_x(fallback.where.x);
    warning.mutable_position()->set_y(fallback.where.y);
    warning.set_area(fallback.area);
    warning.set_message(fallback.message);
  }
}

void Describe(const CityCounts& has, v1::CityCounts& counts) {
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

void UpdateWriter::ResetChunks() {
  v1::WatchCityResponse fragment;
  fragment.set_reset_chunks(true);
  Append(fragment);
}

void UpdateWriter::Remove(const std::string& id) {
  v1::WatchCityResponse fragment;
  fragment.add_removed_chunk_ids(id);
  Append(fragment);
  ++tally_.removed;
}

void UpdateWriter::Add(const ChunkPtr& chunk, bool added) {
  const std::string_view bytes = chunk->Encoded(view_.encoding());
  ++(added ? tally_.added : tally_.changed);
  tally_.bytes += bytes.size();
  v1::ChunkPart header;
  *header.mutable_info() = chunk->info();
  header.set_added(added);
  header.set_size(bytes.size());
  do {
    const std::string_view data = bytes.substr(header.offset(), kPartBytes);
    const std::string fields =
        header.SerializeAsString() + FieldHeader(v1::ChunkPart::kDataFieldNumber, data.size());
    const size_t length = fields.size() + data.size();
    Wire& part = Room(length);
    part.Append(FieldHeader(v1::WatchCityResponse::kChunksFieldNumber, length) + fields);
    part.Append(data, chunk);
    header.set_offset(header.offset() + data.size());
  } while (header.offset() < bytes.size());
}

void UpdateWriter::Commit(const CommitSummary& summary, const RecentRevisions& recent,
                          uint64_t held) {
  AddDocument(summary, recent, held);
  v1::WatchCityResponse fragment;
  v1::Commit& commit = *fragment.mutable_commit();
  commit.set_revision(summary.revision);
  commit.set_resume_token(ResumeToken(summary.city, view_, summary.revision));
  commit.set_generator_version(kGeneratorVersion);
  commit.set_viewport_number(summary.viewport_number);
  commit.set_complete(summary.complete);
  Describe(summary.cost, commit);
  Describe(summary.counts, *commit.mutable_counts());
  if (summary.extent) *commit.mutable_extent() = WindowOf(*summary.extent);
  const Tally tally = std::exchange(tally_, {});
  commit.mutable_metrics()->set_chunks_added(tally.added);
  commit.mutable_metrics()->set_chunks_changed(tally.changed);
  commit.mutable_metrics()->set_chunks_removed(tally.removed);
  commit.mutable_metrics()->set_chunk_bytes(tally.bytes);
  Append(fragment);
  update_.commits = true;
}

size_t UpdateWriter::bytes() const {
  size_t bytes = 0;
  for (const Wire& part : update_.parts) bytes += part.size;
  return bytes;
}

UpdatePtr UpdateWriter::Take(std::optional<Clock::time_point> edited) {
  // Each stream pays for each piece, and an edit's update is small and goes to many.
  if (update_.parts.size() == 1) update_.parts[0] = InOnePiece(update_.parts[0]);
  update_.edited = edited;
  return std::make_shared<Update>(std::exchange(update_, {}));
}

Wire& UpdateWriter::Room(size_t bytes) {
  std::vector<Wire>& parts = update_.parts;
  if (std::exchange(message_ended_, false) || parts.empty() ||
      (parts.back().size > 0 && parts.back().size + bytes > kPartBytes)) {
    parts.emplace_back();
  }
  return parts.back();
}

void UpdateWriter::Append(const v1::WatchCityResponse& fragment) {
  std::string bytes = fragment.SerializeAsString();
  Wire& part = Room(bytes.size());
  part.Append(std::move(bytes));
}

void UpdateWriter::AddDocument(const CommitSummary& summary, const RecentRevisions& recent,
                               uint64_t held) {
  if (const auto changes = held > 0 ? recent.Between(held, summary.revision) : std::nullopt) {
    for (const RecentRevisions::Fragment& change : *changes) {
      Room(change->size()).Append(*change, change);
    }
    return;
  }
  const v1::City city = summary.model.ToProto();
  size_t item = 0;
  do {
    v1::WatchCityResponse fragment;
    fragment.set_reset_document(item == 0);
    item = FillSlice(city, item, *fragment.mutable_document(), kPartBytes);
    Append(fragment);
  } while (item != 0);
}

}  // namespace citygen::server
