// Writes a city in a standard format. The bytes depend on the document and the options alone. Safe
// to call from any thread; it works on the caller's.

#pragma once

#include <span>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "citygen/v1/export.pb.h"
#include "core/formats/sink.h"
#include "core/generator/generator.h"

namespace citygen {

class AssetSource;
struct ExportJob;

struct Format {
  v1::ExportFormat id;
  std::string_view extension;  // Lower case, with its dot.
  std::string_view summary;
  bool several_files;
  absl::Status (*write)(const ExportJob& job);
};

std::span<const Format> Formats();

// Checks the options, so that bad ones can be refused before any work is done.
absl::StatusOr<const Format*> FindFormat(const v1::ExportOptions& options);

// By extension, in either case.
absl::StatusOr<const Format*> FormatOfFile(std::string_view name);

// The options' window, or else the whole city, which must then not be endless.
absl::StatusOr<std::shared_ptr<const CityBuild>> BuildForExport(
    const CityModel& model, const v1::ExportOptions& options, const ThreadPool& pool,
    const BuildOptions& build_options = {});

// `build` is in full detail, and of the options' window if they have one. `assets` holds the city's
// own facade tiles.
absl::Status ExportFiles(const CityBuild& build, const AssetSource& assets,
                         const v1::ExportOptions& options, FileSink& files);

// The one file of the format, or a zip archive of its several.
absl::Status ExportStream(const CityBuild& build, const AssetSource& assets,
                          const v1::ExportOptions& options, const ByteSink& sink);

}  // namespace citygen
