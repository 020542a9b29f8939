#include "client/cli/arguments.h"

#include "client/cli/commands.h"
#include "client/cli/flags.h"
#include "client/cli/recipe_flags.h"
#include "core/base/append.h"
#include "core/base/text.h"
#include "core/document/presets.h"
#include "core/formats/export.h"
#include "core/generator/city_build.h"

namespace citygen::cli {
namespace {

constexpr int kUsageError = 2;

void AddNetworkFlags(Flags& add, RecipeFlags& f) {
  add.Group("Primary roads");
  auto* layout =
      add.Choice("--layout", "grid|radial|tensor|voronoi|infinite", "Default: grid", f.layout);
  auto* spacing = add.Number("--spacing", "METRES", "Between the roads of a layout", f.spacing);
  add.Switch("--triangles", "Do not thin the infinite layout's roads", [&] { f.triangles = true; });
  auto* roads = add.Word("--roads", "FILE", "OpenStreetMap data, or a vector file", f.roads);
  roads->excludes(layout)->excludes(spacing);
  add.Word("--roads-layer", "NAME", "In a file of several layers", f.roads_layer)->needs(roads);
  add.Words("--classes", "A,B,...", "Highway classes to keep. Default: motorway to tertiary",
            f.classes)
      ->delimiter(',')
      ->needs(roads);
  add.Word("--bbox", "W,S,E,N", "Keep only the roads inside, in degrees", f.bounds)->needs(roads);
  add.Number("--merge-distance", "METRES", "Nearer junctions become one", f.merge_distance)
      ->needs(roads);
  auto* dots = add.Word("--junctions", "FILE", "A picture with a dot for each", f.junctions);
  dots->excludes(layout)->excludes(roads)->excludes(spacing);
  add.Count("--max-branches", 1000, "Most roads at one dot",
            [&](uint64_t count) { f.max_branches = count; })
      ->needs(dots);
  add.Number("--min-angle", "DEGREES", "Least angle between them", f.min_angle)->needs(dots);
}

void AddTerrainFlags(Flags& add, RecipeFlags& f) {
  add.Group("Land (default: generated hills)");
  auto* map =
      add.Words("--terrain", "FILE...", "A raster of heights, or several tiles", f.terrains);
  map->allow_extra_args();
  auto* size = add.Number("--terrain-size", "METRES",
                          "West edge to east edge of a file with no scale", f.terrain_size);
  auto* heights =
      add.Word("--heights", "MIN:MAX", "Metres that black and white stand for", f.heights);
  heights->needs(map);
  add.Choice("--encoding", "terrarium|terrain-rgb", "How a tile's colours stand for heights",
             f.encoding)
      ->needs(map)
      ->excludes(heights);
  add.Word("--tile", "ZOOM/X/Y", "The web map tile that it is. Default: from its name", f.tile)
      ->needs(map)
      ->excludes(size);
  add.Choice("--height-unit", "m|ft|us-ft", "Of the file's heights. Default: its own",
             f.height_unit);
  add.Choice("--raw-type", "uint8|uint16|int16|float32",
             "The samples of a raw file. Default: guessed", f.raw_type)
      ->needs(map);
  add.Choice("--byte-order", "little|big", "Of a raw file. Default: guessed", f.byte_order)
      ->needs(map);
  add.Count("--raw-columns", 100'000, "Of a raw file that is not square",
            [&](uint64_t count) { f.raw_columns = count; })
      ->needs(map);
  auto* contours =
      add.Word("--contours", "FILE", "A vector file or a picture of lines", f.contours);
  contours->excludes(map);
  add.Word("--contours-layer", "NAME", "In a file of several layers", f.contours_layer)
      ->needs(contours);
  add.Word("--elevation-field", "NAME", "The field that holds each line's height",
           f.elevation_field)
      ->needs(contours);
  add.Number("--interval", "METRES", "Between the lines of a picture", f.interval)->needs(contours);
  add.Words("--index-height", "COLUMN,ROW=METRES", "Of the line nearest that pixel; repeatable",
            f.index_heights)
      ->needs(contours);
  auto* flat = add.Switch("--flat", "Flat land", [&] { f.flat = true; });
  flat->excludes(map)->excludes(contours);
  for (CLI::Option* hills :
       {add.Number("--hill-height", "METRES", "From valley to top", f.hill_height),
        add.Number("--hill-wavelength", "METRES", "From top to top", f.hill_wavelength)}) {
    hills->excludes(map)->excludes(contours)->excludes(flat);
  }
  add.Word("--centre,--center", "LON,LAT", "The city's place. Default: the middle of the data",
           f.centre);

  add.Group("Water");
  add.Number("--water-level", "METRES", "Land at or below it is flooded", f.water_level);
  auto* mask = add.Word("--water", "FILE", "A picture, white for water, or polygons", f.water);
  add.Word("--water-layer", "NAME", "In a file of several layers", f.water_layer)->needs(mask);
  add.Number("--water-size", "METRES", "Width of that picture. Default: the terrain's",
             f.water_size)
      ->needs(mask);
  add.Number("--river-width", "METRES", "Of generated rivers, at the water level", f.river_width);
  add.Number("--river-spacing", "METRES", "Between them", f.river_spacing);
}

void AddNewFlags(Flags add, Arguments& a, RecipeFlags& f) {
  add.Word("-o,--output", "CITY.json", "The city file to write", a.output)->required();
  add.Count("--seed", UINT64_MAX, "The source of every random choice",
            [&](uint64_t seed) { a.recipe.set_seed(seed); });
  add.Number("--size", "METRES", "Across the city. Default: 2000", f.size);
  add.Group("Districts (default: from a tall centre to suburbs)");
  std::string presets;
  for (const Preset& preset : Presets()) Append(presets, presets.empty() ? "" : ", ", preset.name);
  auto* preset = add.Word("--preset", "NAME", "For every cell: " + presets, f.preset);
  auto* land_use = add.Word("--land-use", "FILE", "A picture of density or of zones", f.land_use);
  land_use->excludes(preset);
  add.Words("--legend", "RRGGBB=PRESET,...", "What its colours stand for", f.legend)
      ->delimiter(',')
      ->needs(land_use);
  AddNetworkFlags(add, f);
  AddTerrainFlags(add, f);

  add.Group("Your own models (OBJ, glTF, GLB, FBX or COLLADA)");
  add.Words("--model", "FILE", "A building; repeatable", f.models);
  add.Words("--tree", "FILE", "A tree; repeatable", f.trees);
  add.Words("--lamp", "FILE", "A street lamp; repeatable", f.lamps);
  add.Number("--model-unit", "METRES", "In one unit. Default: guessed from the size", f.model_unit);
  add.Choice("--model-up", "y|z", "The axis that points up. Default: the file's, or y", f.model_up);
  add.Number("--model-turn", "DEGREES", "Anticlockwise, to face the street", f.model_turn);

  add.Group("Packing");
  add.Choice("--pack", "2d|3d", "Fill whole blocks with the models; in 3d they nest", f.pack);
  add.Count("--passes", 1000, "Further ones fill gaps. Default: 1",
            [&](uint64_t count) { f.passes = count; });
  auto* map = add.Word("--map", "FILE",
                       "The city as text: . empty, # road, ~ water, P park, X blocked", f.map);
  add.Number("--square-size", "METRES", "Of one character. Default: 10", f.square_size)->needs(map);
}

Flags AddExportFlags(Flags add, Arguments& a) {
  v1::ExportOptions& options = a.export_options;
  add.Word("-o,--output", "OUT", "The file to write; its extension picks the format", a.output)
      ->required();
  add.Switch("--local", "Plan metres, although the city has a place on the globe",
             [&] { options.set_local(true); });
  add.Switch("--separate-buildings", "In a GLB, a node for each building",
             [&] { options.set_separate_buildings(true); });
  add.Switch("--omit-details", "No trees or street lamps", [&] { options.set_omit_details(true); });
  add.Window("Only the cells that meet it, in plan metres, with their roads",
             [&] { return options.mutable_window(); });
  add.Count("--lod", 2, "Level of detail: 0 full, 1 plain extrusions, 2 one mass per block",
            [&](uint64_t lod) { options.set_lod(lod); });
  add.Count("--resolution", UINT32_MAX, "Samples along each side of a height map",
            [&](uint64_t samples) { options.set_resolution(samples); });
  std::string formats = "Formats:";
  for (const Format& format : Formats()) {
    Append(formats, "\n  ", format.extension, std::string(10 - format.extension.size(), ' '),
           format.summary);
  }
  add.Footer(formats);
  return add;
}

void AddServerFlags(Flags add, ServerArguments& server) {
  add.Group("Server");
  add.Word("--server", "HOST:PORT", "Default: " + server.address, server.address)
      ->envname("CITYGEN_SERVER");
  add.Word("--token", "TOKEN", "For a server with tokens", server.token)->envname("CITYGEN_TOKEN");
  add.Word("--author", "NAME", "Whose edits they are, on a server without", server.author)
      ->envname("CITYGEN_AUTHOR");
  add.Switch("--tls", "Use TLS, and trust the system's authorities", [&] { server.tls = true; });
  add.Word("--tls-ca", "FILE", "Use TLS, and trust this PEM certificate", server.ca_file)
      ->envname("CITYGEN_TLS_CA");
  add.Count("--timeout", 86400, "Seconds that a call may take; 0 for no limit. Default: 600",
            [&](uint64_t seconds) { server.timeout_seconds = seconds; });
}

class Commands {
 public:
  Commands(CLI::App& app, Arguments& arguments) : app_(app), a_(arguments) {}

  void AddLocal(RecipeFlags& recipe) {
    group_ = "Without a server";
    AddNewFlags(Add("new", "Make a city file", New), a_, recipe);
    AddExportFlags(WithCityFile(Add("build", "Generate a city, and export it", Build)), a_);
    WithCityFile(Add("bench", "Time a city's build and a move, and print JSON", Bench));
  }

  void AddRemote() {
    group_ = "With a server";
    Flags create = Add("create", "Put a city file and its assets on the server", Create);
    create.Word("CITY.json", "a file", "A city file, or a .zip of one with its assets", a_.input)
        ->required();
    create.Word("--id", "ID", "Its name there. Default: the server's choice", a_.city_id);
    AddServerFlags(create, a_.server);

    Flags edit = WithBase(AddForCity("edit", "Apply a file of edits, all or none", Edit));
    edit.Word("EDITS.json", "a file", "The edits; - for standard input", a_.input)->required();
    edit.Switch("--validate-only", "Say what would happen, and change nothing",
                [this] { a_.validate_only = true; });
    WithJson(edit);
    for (Flags step : {AddForCity("undo", "Reverse your last edit", Undo),
                       AddForCity("redo", "Reverse your last undo", Redo)}) {
      WithBase(step).Switch("--skip", "Forget the step instead", [this] { a_.skip = true; });
    }
    Flags get = WithRevision(AddForCity("get", "Save a city's document and assets", Get));
    auto* file = get.Word("-o,--output", "CITY.json",
                          "Or CITY.zip. Default: the document on standard output", a_.output);
    get.Window("Print only the nodes, roads and cells there, generated ones too",
               [this] { return a_.viewport.mutable_window(); })
        ->excludes(file);
    WithRevision(AddExportFlags(AddForCity("export", "Export a city", Export), a_));
    Flags watch = WithJson(AddForCity("watch", "Print a line for each revision", Watch));
    watch.Count("--count", UINT64_MAX, "Stop after this many lines",
                [this](uint64_t count) { a_.count = count; });
    auto* window = watch.Window("Only what meets it, in plan metres. An endless city needs one",
                                [this] { return a_.viewport.mutable_window(); });
    watch
        .Count("--lod", 2, "The window's level of detail, from 0 (full) to 2",
               [this](uint64_t lod) {
                 a_.viewport.mutable_lod_distances()->Resize(static_cast<int>(lod), 0);
               })
        ->needs(window);
    AddServerFlags(WithJson(Add("list", "List the cities", List)), a_.server);
    AddForCity("delete", "Remove a city and its history for good", Delete);
  }

 private:
  Flags Add(const char* name, const char* meaning, absl::Status (*command)(const Arguments&)) {
    CLI::App* app = app_.add_subcommand(name, meaning)->group(group_);
    app->parse_complete_callback([this, command] { a_.command = command; });
    Flags add(app);
    add.Group("Options");
    add.Switch("-q,--quiet", "No progress or notes", [this] { a_.quiet = true; });
    return add;
  }
  Flags AddForCity(const char* name, const char* meaning,
                   absl::Status (*command)(const Arguments&)) {
    Flags add = Add(name, meaning, command);
    AddServerFlags(add, a_.server);
    add.Group("Options");
    add.Word("ID", "an id", "The city", a_.city_id)->required();
    return add;
  }
  Flags WithCityFile(Flags add) {
    add.Word("CITY.json", "a file", "A city file", a_.input)->required();
    add.Count("--threads", 1024, "Default: one for each core",
              [this](uint64_t threads) { a_.threads = static_cast<int>(threads); });
    return add;
  }
  Flags WithRevision(Flags add, const char* name = "--revision",
                     const char* meaning = "Default: the newest") {
    add.Count(name, UINT64_MAX, meaning, [this](uint64_t revision) { a_.revision = revision; });
    return add;
  }
  Flags WithBase(Flags add) {
    add.Word("--request-id", "TEXT", "Repeated with the same one, it is done once", a_.request_id);
    return WithRevision(add, "--base-revision", "Fail unless this is the newest revision");
  }
  Flags WithJson(Flags add) {
    add.Switch("--json", "Print JSON, an object to a line", [this] { a_.json = true; });
    return add;
  }

  CLI::App& app_;
  Arguments& a_;
  const char* group_ = "";
};

// In the reversed order that CLI11 takes, with the command first: options may stand before it.
std::vector<std::string> CommandFirst(const CLI::App& app, std::vector<std::string> words) {
  std::vector<std::string> names;
  for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  const auto command = std::ranges::find_first_of(words, names);
  if (!words.empty() && !words[0].starts_with('-') && command != words.begin()) {
    throw CLI::ValidationError(Text("there is no command ", Quote(words[0]), "; the nearest is ",
                                    NearestName(words[0], names)));
  }
  if (command != words.end()) std::rotate(words.begin(), command, command + 1);
  std::ranges::reverse(words);
  return words;
}

}  // namespace

std::variant<Arguments, int> ParseArguments(int argc, const char* const* argv) {
  Arguments arguments;
  RecipeFlags recipe;
  CLI::App app("Makes, exports and edits procedural cities.", "citygen");
  app.get_formatter()->column_width(36);
  app.set_version_flag("--version",
                       Text("citygen ", CITYGEN_VERSION, " (generator ", kGeneratorVersion, ")"));
  app.failure_message([](const CLI::App*, const CLI::Error& error) {
    return Text("citygen: ", error.what(), "\nRun with --help for the options.\n");
  });
  app.require_subcommand(0, 1);
  Commands commands(app, arguments);
  commands.AddLocal(recipe);
  commands.AddRemote();
  app.footer(
      "For a command's options: citygen COMMAND --help\n"
      "CITYGEN_SERVER, CITYGEN_TOKEN, CITYGEN_AUTHOR and CITYGEN_TLS_CA stand in for options.");
  try {
    app.parse(CommandFirst(app, {argv + 1, argv + argc}));
    const absl::Status status = FillRecipe(recipe, arguments.recipe);
    // A file that cannot be read is no fault of the command line.
    if (absl::IsNotFound(status)) throw std::runtime_error(std::string(status.message()));
    if (!status.ok()) throw CLI::ValidationError(std::string(status.message()));
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kUsageError;
  }
  if (arguments.command != nullptr) return arguments;
  std::cerr << app.help();
  return kUsageError;
}

}  // namespace citygen::cli
