#include "core/formats/export.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/document/validation.h"
#include "core/formats/export_job.h"
#include "core/formats/zip.h"
#include "core/generator/generator.h"
#include "core/import/terrain/survey.h"
#include "core/paging/viewport.h"
#include "core/paging/window_build.h"

namespace citygen {
namespace {

constexpr size_t kLongestName = 200;

constexpr Format kFormats[] = {
    {v1::EXPORT_FORMAT_GLB, ".glb", "the mesh, with its textures inside", false, WriteGlb},
    {v1::EXPORT_FORMAT_GEOJSON, ".geojson",
     "the plan: streets, cells, blocks, lots, footprints and water", false, WriteGeoJson},
    {v1::EXPORT_FORMAT_SVG, ".svg", "a map", false, WriteSvg},
    {v1::EXPORT_FORMAT_OBJ, ".obj", "the mesh as OBJ, with MTL and textures", true, WriteObj},
    {v1::EXPORT_FORMAT_COLLADA, ".dae", "the mesh as COLLADA 1.4.1, with textures", true,
     WriteCollada},
    {v1::EXPORT_FORMAT_3D_TILES, ".json", "a 3D Tiles 1.1 tileset, with its tiles", true,
     WriteTileset},
    {v1::EXPORT_FORMAT_HEIGHT_PNG, ".png", "the graded ground as a 16-bit height map", false,
     WriteHeightPng},
    {v1::EXPORT_FORMAT_HEIGHT_GEOTIFF, ".tif", "the same as GeoTIFF", false, WriteHeightGeoTiff},
    {v1::EXPORT_FORMAT_HEIGHT_R16, ".r16", "the same as raw samples, with their scale in JSON",
     true, WriteHeightR16},
};

bool IsPlainFileName(std::string_view name) {
  return name.size() <= kLongestName && name != "." && name != ".." &&
         std::ranges::none_of(
             name, [](char c) { return c == '/' || c == '\\' || absl::ascii_iscntrl(c); });
}

// Names that differ only in what is replaced still get stems of their own.
std::string SafeStem(std::string_view name) {
  const std::string_view stem = name.substr(0, name.rfind('.'));
  std::string safe(stem);
  std::ranges::replace_if(
      safe, [](char c) { return !absl::ascii_isalnum(c) && c != '-'; }, '_');
  // The main file must not take the name of an OBJ's other one.
  const bool taken = absl::AsciiStrToLower(std::string(name)).ends_with(".mtl");
  if (safe == stem && !safe.empty() && stem != name && !taken) return safe;
  return absl::StrCat(safe, "_", absl::Hex(Key().WithBytes(name).value() >> 48));
}

absl::Status CheckOptionsApply(v1::ExportFormat format, const v1::ExportOptions& options) {
  const bool heights = format == v1::EXPORT_FORMAT_HEIGHT_PNG ||
                       format == v1::EXPORT_FORMAT_HEIGHT_GEOTIFF ||
                       format == v1::EXPORT_FORMAT_HEIGHT_R16;
  if (options.has_resolution() && !heights) {
    return absl::InvalidArgumentError("options.resolution: only a height map has one");
  }
  if (options.separate_buildings() && format != v1::EXPORT_FORMAT_GLB) {
    return absl::InvalidArgumentError("options.separateBuildings: only a GLB has this option");
  }
  return absl::OkStatus();
}

class OneFile final : public FileSink {
 public:
  explicit OneFile(const ByteSink& sink) : sink_(sink) {}
  absl::Status Open(std::string_view) override { return absl::OkStatus(); }
  absl::Status Write(std::string_view bytes) override { return sink_(bytes); }

 private:
  const ByteSink& sink_;
};

}  // namespace

std::span<const Format> Formats() { return kFormats; }

absl::StatusOr<const Format*> FindFormat(const v1::ExportOptions& options) {
  RETURN_IF_ERROR(CheckRanges(options, "options"));
  if (!IsPlainFileName(options.name())) {
    return absl::InvalidArgumentError(absl::StrCat("options.name: expected a file name of at most ",
                                                   kLongestName, " bytes, with no folder"));
  }
  if (options.has_window()) RETURN_IF_ERROR(CheckWindow(options.window()).status());
  std::string known;
  for (const Format& format : kFormats) {
    if (format.id == options.format()) {
      RETURN_IF_ERROR(CheckOptionsApply(format.id, options));
      return &format;
    }
    absl::StrAppend(&known, known.empty() ? "" : ", ", v1::ExportFormat_Name(format.id));
  }
  return absl::InvalidArgumentError("options.format: expected one of " + known);
}

absl::StatusOr<const Format*> FormatOfFile(std::string_view name) {
  std::string lower = absl::AsciiStrToLower(std::string(name));
  if (lower.ends_with(".tiff")) lower.pop_back();
  std::string known;
  for (const Format& format : kFormats) {
    if (lower.ends_with(format.extension)) return &format;
    Append(known, known.empty() ? "" : ", ", format.extension);
  }
  return absl::InvalidArgumentError(
      Text(name, ": the extension picks the format, and must be one of ", known));
}

absl::StatusOr<std::shared_ptr<const CityBuild>> BuildForExport(const CityModel& model,
                                                                const v1::ExportOptions& options,
                                                                const ThreadPool& pool,
                                                                const BuildOptions& build_options) {
  if (options.has_window()) {
    ASSIGN_OR_RETURN(const Box window, CheckWindow(options.window()));
    return BuildWindow(model, window, pool, build_options.cancel);
  }
  if (model.endless()) {
    return absl::FailedPreconditionError(
        "the city is endless, so it cannot be exported whole: give a window");
  }
  if (auto build = Generator(pool).Build(model, build_options)) return build;
  return absl::CancelledError("the export was cancelled");
}

absl::Status ExportFiles(const CityBuild& build, const AssetSource& assets,
                         const v1::ExportOptions& options, FileSink& files) {
  ASSIGN_OR_RETURN(const Format* format, FindFormat(options));
  ASSIGN_OR_RETURN(const std::optional<LonLat> origin,
                   FindOrigin(build.model().settings().terrain(), assets));
  std::string name = options.name();
  if (name.empty()) {
    name = Text(format->id == v1::EXPORT_FORMAT_3D_TILES ? "tileset" : "city", format->extension);
  }
  MaterialLibrary materials;
  const auto lod = static_cast<Lod>(options.lod());
  const auto plainer = lod == Lod::kFull ? nullptr : build.AtLod(lod, ThreadPool(1));
  ExportJob job = {
      plainer ? *plainer : build, assets, options, files, materials, name, SafeStem(name)};
  if (origin) job.projection.emplace(*origin);
  return format->write(job);
}

absl::Status ExportStream(const CityBuild& build, const AssetSource& assets,
                          const v1::ExportOptions& options, const ByteSink& sink) {
  ASSIGN_OR_RETURN(const Format* format, FindFormat(options));
  if (format->several_files) {
    return Zip([&](FileSink& files) { return ExportFiles(build, assets, options, files); }, sink);
  }
  OneFile file(sink);
  return ExportFiles(build, assets, options, file);
}

}  // namespace citygen
