// What a format's writer is given, and the writers. To add a format, declare its writer here and
// list it in export.cc.

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "citygen/v1/export.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/formats/sink.h"
#include "core/generator/city_build.h"
#include "core/materials/material_library.h"
#include "core/terrain/projection.h"

namespace citygen {

struct ExportJob {
  const CityBuild& build;
  const AssetSource& assets;
  const v1::ExportOptions& options;
  FileSink& files;
  MaterialLibrary& materials;
  std::string name;  // Of the main file.
  // What the names of other files start with. It needs no escaping in a URI, XML or MTL.
  std::string stem;
  // Absent if the city has no place on the globe. It takes no account of `options.local`.
  std::optional<Projection> projection;

  // Those that the options ask for; never a debug layer or a prototype.
  std::vector<ChunkPtr> Chunks() const { return ChunksOf(build); }
  std::vector<ChunkPtr> ChunksOf(const CityBuild& level) const;

  absl::StatusOr<std::shared_ptr<const v1::Material>> FindMaterial(std::string_view material) const;

  absl::Status WriteFile(std::string_view file, std::string_view bytes) const;
};

// A file of text that is passed on as it grows. The first error is kept for Close.
class TextFile {
 public:
  TextFile(FileSink& files, std::string_view name) : files_(files), status_(files.Open(name)) {}

  template <typename... Pieces>
  void Add(const Pieces&... pieces) {
    Append(text_, pieces...);
    if (text_.size() >= kBatchSize) Flush();
  }

  // Once false, further work is wasted.
  bool ok() const { return status_.ok(); }

  absl::Status Close() {
    Flush();
    return status_;
  }

 private:
  static constexpr size_t kBatchSize = 1 << 18;

  void Flush() {
    if (status_.ok()) status_ = files_.Write(text_);
    text_.clear();
  }

  FileSink& files_;
  absl::Status status_;
  std::string text_;
};

absl::Status WriteGlb(const ExportJob& job);
absl::Status WriteGeoJson(const ExportJob& job);
absl::Status WriteSvg(const ExportJob& job);
absl::Status WriteObj(const ExportJob& job);
absl::Status WriteCollada(const ExportJob& job);
absl::Status WriteTileset(const ExportJob& job);
absl::Status WriteHeightPng(const ExportJob& job);
absl::Status WriteHeightGeoTiff(const ExportJob& job);
absl::Status WriteHeightR16(const ExportJob& job);

}  // namespace citygen
