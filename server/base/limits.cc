#include "server/base/limits.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace citygen::server {
namespace {

constexpr LimitSpec kSpecs[] = {
    {&Limits::cities, "max-cities", "cities in the store"},
    {&Limits::nodes, "max-nodes", "nodes in a city"},
    {&Limits::roads, "max-roads", "primary roads in a city"},
    {&Limits::cell_lots, "max-cell-lots", "lots in one cell, estimated from its lot sizes"},
    {&Limits::buildings, "max-buildings", "buildings in a city, estimated from its lot sizes"},
    {&Limits::batch, "max-batch", "edits in a batch"},
    {&Limits::edit_rate, "max-edit-rate", "batches a second by one author in one city"},
    {&Limits::asset_bytes, "max-asset-bytes", "bytes in an asset"},
    {&Limits::upload_bytes, "max-upload-bytes", "bytes of unfinished uploads"},
    {&Limits::reader_bytes, "max-reader-bytes", "bytes of memory for reading one file"},
    {&Limits::reader_seconds, "max-reader-seconds", "seconds for reading one file"},
    {&Limits::watchers, "max-watchers", "watchers on the server"},
    {&Limits::view_cells, "max-view-cells", "cells in a viewport"},
    {&Limits::window_metres, "max-window-metres", "metres along a window read of an endless city"},
    {&Limits::presence, "max-presence", "presence entries in a city"},
    {&Limits::exports, "max-exports", "exports and downloads at once"},
    {&Limits::export_buildings, "max-export-buildings",
     "buildings in the windows being exported, estimated from their lot sizes"},
    {&Limits::queued, "max-queued", "calls waiting in one queue of a city"},
};

}  // namespace

std::span<const LimitSpec> LimitSpecs() { return kSpecs; }

absl::Status LimitError(const Limits& limits, Limit limit, std::string_view detail) {
  const LimitSpec& spec = *std::ranges::find(kSpecs, limit, &LimitSpec::limit);
  return absl::ResourceExhaustedError(absl::StrCat(spec.flag, ": the limit is ", limits.*limit, " ",
                                                   spec.counted, detail.empty() ? "" : "; ",
                                                   std::string(detail)));
}

absl::Status CheckLimit(const Limits& limits, Limit limit, uint64_t amount) {
  if (amount <= limits.*limit) return absl::OkStatus();
  return LimitError(limits, limit, absl::StrCat("this would make ", amount));
}

std::string LimitOf(const absl::Status& status) {
  if (!absl::IsResourceExhausted(status)) return "";
  for (const LimitSpec& spec : kSpecs) {
    if (absl::StrContains(status.message(), spec.flag)) return spec.flag;
  }
  return absl::StartsWith(status.message(), "memory-budget") ? "memory-budget" : "other";
}

}  // namespace citygen::server
