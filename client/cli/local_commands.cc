#include <iostream>

#include "client/cli/arguments.h"
#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/input.h"
#include "client/cli/output.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/document/asset_refs.h"
#include "core/document/json.h"
#include "core/formats/export.h"
#include "core/generator/generator.h"
#include "core/layout/make_city.h"
#include "core/textmap/text_map.h"

namespace citygen::cli {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMostWarnings = 5;

absl::Status CheckNotAnInput(const fs::path& output, const fs::path& input) {
  std::error_code absent;
  if (!fs::equivalent(output, input, absent)) return absl::OkStatus();
  return About(output, absl::InvalidArgumentError("it is an input; choose another name for -o"));
}

absl::Status CheckNotAnAsset(const fs::path& output, const fs::path& folder,
                             const google::protobuf::Message& message) {
  for (const v1::AssetRef& ref : ListAssetRefs(message)) {
    RETURN_IF_ERROR(CheckNotAnInput(output, folder / ref.path()));
  }
  return absl::OkStatus();
}

void PrintWarnings(const std::vector<Fallback>& fallbacks) {
  for (const Fallback& fallback :
       std::span(fallbacks).first(std::min(fallbacks.size(), kMostWarnings))) {
    std::cerr << Text("warning: ", fallback.message, " at (", Decimal{fallback.where.x, 1}, ", ",
                      Decimal{fallback.where.y, 1}, ")\n");
  }
  if (fallbacks.size() > kMostWarnings) {
    std::cerr << "and " << Counted(fallbacks.size() - kMostWarnings, "more warning") << '\n';
  }
}

}  // namespace

absl::Status New(const Arguments& arguments) {
  v1::CityRecipe recipe = arguments.recipe;
  FindCompanions("", recipe);
  const fs::path path = arguments.output;
  RETURN_IF_ERROR(CheckNotAnAsset(path, "", recipe));
  OutputFiles output;
  RETURN_IF_ERROR(output.Prepare(path));

  std::optional<Progress> progress(std::in_place, "Laying out", arguments.quiet);
  ASSIGN_OR_RETURN(const NewCity made, MakeCity(recipe, FolderAssets("")));
  progress.reset();

  v1::City city = made.model.ToProto();
  // Only folders are resolved: the name of a link may be what tells a file's format.
  RETURN_IF_ERROR(RewriteAssetRefs(city, [&](v1::AssetRef& ref) {
    const fs::path file = fs::absolute(ref.path());
    const fs::path folder = fs::relative(file.parent_path(), fs::absolute(path).parent_path());
    ref.set_path((folder / file.filename()).lexically_normal());
    return absl::OkStatus();
  }));
  RETURN_IF_ERROR(output.Open(path.filename().string()));
  RETURN_IF_ERROR(output.Write(ToJson(city)));
  RETURN_IF_ERROR(output.Commit());
  if (arguments.quiet) return absl::OkStatus();
  for (const std::string& note : made.summary.notes()) std::cerr << Printable(note) << '\n';
  if (const auto& map = made.model.text_map()) {
    std::cerr << Text("Wrote ", output.Summary(), ": a map of ", map->squares.width(), " by ",
                      map->squares.height(), " squares\n");
    return absl::OkStatus();
  }
  if (made.model.endless()) {
    std::cerr << Text("Wrote ", output.Summary(), ": an endless city\n");
    return absl::OkStatus();
  }
  std::cerr << Text("Wrote ", output.Summary(), ": ", Counted(made.summary.nodes(), "node"), ", ",
                    Counted(made.summary.roads(), "road"), ", ",
                    Counted(made.summary.cells(), "cell"), "\n");
  return absl::OkStatus();
}

absl::Status Build(const Arguments& arguments) {
  const fs::path path = arguments.output;
  const fs::path folder = fs::path(arguments.input).parent_path();
  ASSIGN_OR_RETURN(const Format* format, FormatOfFile(arguments.output));
  v1::ExportOptions options = arguments.export_options;
  options.set_format(format->id);
  options.set_name(path.filename());
  RETURN_IF_ERROR(FindFormat(options).status());
  v1::City city;
  RETURN_IF_ERROR(ReadMessage(arguments.input, city));
  RETURN_IF_ERROR(CheckNotAnInput(path, arguments.input));
  RETURN_IF_ERROR(CheckNotAnAsset(path, folder, city));
  OutputFiles output;
  RETURN_IF_ERROR(output.Prepare(path, format->several_files));

  std::optional<Progress> progress(std::in_place, "Loading", arguments.quiet);
  const FolderAssets assets(folder);
  const absl::StatusOr<CityModel> model = CityModel::Load(city, assets);
  RETURN_IF_ERROR(About(arguments.input, model.status()));

  progress.emplace("Building", arguments.quiet);
  const ThreadPool pool(arguments.threads);
  const auto report = [&](size_t done, size_t total) { progress->Report(done, total); };
  ASSIGN_OR_RETURN(const auto build, BuildForExport(*model, options, pool, {.progress = report}));

  progress.emplace("Writing", arguments.quiet);
  RETURN_IF_ERROR(ExportFiles(*build, assets, options, output));
  RETURN_IF_ERROR(output.Commit());
  progress.reset();

  PrintWarnings(build->metrics().fallbacks);
  if (arguments.quiet) return absl::OkStatus();
  const CityCounts counts = build->counts();
  if (counts.cells == 0 && !build->model().text_map()) {
    std::cerr << "The roads enclose no land, so there are no buildings.\n";
  }
  std::cerr << Text("Wrote ", output.Summary(), ": ", Counted(counts.cells, "cell"), ", ",
                    Counted(counts.buildings, "building"), "\n");
  return absl::OkStatus();
}

}  // namespace citygen::cli
