// Finds on the disk the files that belong with those that a city names.

#include <map>

#include "client/cli/input.h"
#include "core/document/asset_refs.h"
#include "core/import/files/file_name.h"
#include "core/import/files/input_file.h"
#include "core/import/files/plain_text.h"
#include "core/import/models/read_model.h"

namespace citygen::cli {
namespace {

namespace fs = std::filesystem;

// The file of that name, in any letter case, that lies least deep under `folder`.
std::optional<fs::path> SearchBelow(const fs::path& folder, const fs::path& name, int depth) {
  // A model may lie in a folder that holds much else.
  int entries_left = 20'000;
  std::vector<fs::path> folders = {""};
  for (; depth >= 0; --depth) {
    std::vector<fs::path> found;
    std::vector<fs::path> deeper;
    std::error_code unreadable;
    for (const fs::path& inner : folders) {
      for (const auto& entry : fs::directory_iterator(folder / inner / ".", unreadable)) {
        if (!inner.empty() && --entries_left < 0) return std::nullopt;
        const fs::path own = entry.path().filename();
        if (entry.is_directory(unreadable) && !entry.is_symlink(unreadable))
          deeper.push_back(inner / own);
        if (SameLetters(own.native(), name.native()) && entry.is_regular_file(unreadable))
          found.push_back(inner / own);
      }
    }
    if (!found.empty()) return std::ranges::min(found);
    folders = std::move(deeper);
  }
  return std::nullopt;
}

// A model from elsewhere must not make us upload just any file: outside its own folder, it can name
// only pictures. Of a path from its author's machine ever less is tried, and then the bare name.
std::optional<fs::path> LocateForModel(const fs::path& folder, std::string name) {
  constexpr std::string_view kPictures[] = {".png", ".jpg", ".jpeg", ".webp", ".bmp", ".tga"};
  std::ranges::replace(name, '\\', '/');
  const fs::path path = fs::path(name).lexically_normal();
  const bool picture = std::ranges::count(kPictures, ExtensionOf(name)) > 0;
  std::error_code absent;
  for (auto first = path.begin(); first != path.end(); ++first) {
    if (*first == "/" || (*first == ".." && !picture)) continue;
    fs::path rest;
    for (auto part = first; part != path.end(); ++part) rest /= *part;
    if (fs::is_regular_file(folder / rest, absent)) return rest;
  }
  if (auto found = SearchBelow(folder, path.filename(), picture ? 2 : 0)) return found;
  // As a model from Sketchfab has them, with the model itself in "source".
  const fs::path beside = "../textures" / path.filename();
  return picture && fs::is_regular_file(folder / beside, absent) ? std::optional(beside)
                                                                 : std::nullopt;
}

void AddModelFiles(const fs::path& folder, v1::AssetRef& ref) {
  const fs::path home = fs::path(ref.path()).parent_path();
  FindModelFiles(ref, FolderAssets(folder), [&](const std::string& name) {
    const std::optional<fs::path> file = LocateForModel(folder / home, name);
    return file ? std::optional((home / *file).string()) : std::nullopt;
  });
}

void AddCompanions(const fs::path& folder, v1::AssetRef& ref) {
  const fs::path path = ref.path();
  std::map<std::string, fs::path> found;
  std::error_code unreadable;
  for (const auto& entry :
       fs::directory_iterator((folder / path).parent_path() / ".", unreadable)) {
    const fs::path name = entry.path().filename();
    if (!IsCompanionOf(ref.path(), name.native())) continue;
    const std::string extension = ExtensionOf(name.native());
    if (name.stem() == path.stem() || !found.contains(extension)) found[extension] = name;
  }
  for (const auto& [extension, name] : found) {
    ref.add_companions()->set_path(path.parent_path() / name);
  }
}

}  // namespace

void FindCompanions(const fs::path& folder, google::protobuf::Message& message) {
  RewriteAssetRefs(message, [&](v1::AssetRef& ref) {
    const bool model = FormatByName(ref.path()).kind() == FileKind::kModel;
    if (ref.companions().empty()) (model ? AddModelFiles : AddCompanions)(folder, ref);
    return absl::OkStatus();
  }).IgnoreError();
}

}  // namespace citygen::cli
