#include "client/cli/input.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <map>
#include <set>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/document/asset_refs.h"
#include "core/document/json.h"
#include "core/import/models/read_model.h"
#include "core/models/model.h"

namespace citygen::cli {
namespace {

namespace fs = std::filesystem;

// A pipe can be endless.
constexpr size_t kMostPipedBytes = size_t{256} << 20;

absl::Status Unreadable(const fs::path& path) {
  return absl::NotFoundError(Text(path.string(), ": ", std::generic_category().message(errno)));
}

absl::StatusOr<AssetView> ReadToEnd(int file, const fs::path& path) {
  const auto content = std::make_shared<std::string>();
  char buffer[1 << 16];
  while (const ssize_t size = read(file, buffer, sizeof buffer)) {
    if (size < 0) return Unreadable(path);
    content->append(buffer, size);
    if (content->size() > kMostPipedBytes) {
      return About(path, absl::ResourceExhaustedError("a pipe may bring at most 256 MB"));
    }
  }
  return AssetView{*content, content};
}

std::string Lower(const fs::path& path) { return absl::AsciiStrToLower(path.string()); }

// A model from elsewhere must not make us upload just any file: outside its own folder, it can name
// only pictures. A path from its author's machine is tried as a bare name, and in any letter case.
std::optional<fs::path> LocateForModel(const fs::path& folder, std::string name) {
  std::ranges::replace(name, '\\', '/');
  const fs::path path = fs::path(name).lexically_normal();
  const std::string extension = Lower(path.extension());
  const bool picture = extension == ".png" || extension == ".jpg" || extension == ".jpeg";
  const bool allowed = path.is_relative() && !path.empty() && (picture || *path.begin() != "..");
  std::error_code absent;
  if (allowed && fs::is_regular_file(folder / path, absent)) return path;
  std::optional<fs::path> found;
  for (const auto& entry : fs::directory_iterator(folder / ".", absent)) {
    const fs::path own = entry.path().filename();
    if (Lower(own) != Lower(path.filename()) || !entry.is_regular_file(absent)) continue;
    if (!found || own < *found) found = own;
  }
  return found;
}

void AddModelFiles(const fs::path& folder, v1::AssetRef& ref) {
  const fs::path home = fs::path(ref.path()).parent_path();
  FindModelFiles(ref, FolderAssets(folder), [&](const std::string& name) {
    const std::optional<fs::path> file = LocateForModel(folder / home, name);
    return file ? std::optional((home / *file).string()) : std::nullopt;
  });
}

void AddCompanions(const fs::path& folder, v1::AssetRef& ref) {
  const std::map<std::string, std::set<std::string>> wanted = {
      {".shp", {".shx", ".dbf", ".prj", ".cpg"}}, {".asc", {".prj"}},
      {".png", {".pgw", ".wld", ".prj"}},         {".jpg", {".jgw", ".wld", ".prj"}},
      {".tif", {".tfw", ".wld", ".prj"}},         {".tiff", {".tfw", ".wld", ".prj"}}};
  const fs::path path = ref.path();
  const auto extensions = wanted.find(Lower(path.extension()));
  if (extensions == wanted.end()) return;
  std::map<std::string, fs::path> found;
  std::error_code unreadable;
  for (const auto& entry :
       fs::directory_iterator((folder / path).parent_path() / ".", unreadable)) {
    const fs::path name = entry.path().filename();
    const std::string extension = Lower(name.extension());
    if (!extensions->second.contains(extension) || Lower(name.stem()) != Lower(path.stem()))
      continue;
    if (name.stem() == path.stem() || !found.contains(extension)) found[extension] = name;
  }
  for (const auto& [extension, name] : found) {
    ref.add_companions()->set_path(path.parent_path() / name);
  }
}

}  // namespace

absl::StatusOr<AssetView> ReadFile(const fs::path& path) {
  if (path == "-") return ReadToEnd(STDIN_FILENO, path);
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return Unreadable(path);
  const absl::Cleanup closer = [file] { close(file); };
  struct stat facts = {};
  if (fstat(file, &facts) != 0) return Unreadable(path);
  const size_t size = facts.st_size;
  if (!S_ISREG(facts.st_mode) || size == 0) return ReadToEnd(file, path);
  void* start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file, 0);
  if (start == MAP_FAILED) return Unreadable(path);
  return AssetView{{static_cast<const char*>(start), size},
                   std::shared_ptr<void>(start, [size](void* mapped) { munmap(mapped, size); })};
}

absl::Status ReadMessage(const fs::path& path, google::protobuf::Message& message) {
  ASSIGN_OR_RETURN(const AssetView file, ReadFile(path));
  RETURN_IF_ERROR(About(path, ParseJson(file.bytes, message)));
  FindCompanions(path.parent_path(), message);
  return absl::OkStatus();
}

void FindCompanions(const fs::path& folder, google::protobuf::Message& message) {
  RewriteAssetRefs(message, [&](v1::AssetRef& ref) {
    const std::string extension = Lower(fs::path(ref.path()).extension());
    const bool model = extension == ".obj" || extension == ".gltf" || extension == ".glb";
    if (ref.companions().empty()) (model ? AddModelFiles : AddCompanions)(folder, ref);
    return absl::OkStatus();
  }).IgnoreError();
}

absl::Status About(const fs::path& path, const absl::Status& status) {
  if (status.ok()) return status;
  return {status.code(), Text(path.string(), ": ", std::string(status.message()))};
}

absl::StatusOr<std::shared_ptr<const std::string>> FolderAssets::Read(
    const v1::AssetRef& ref) const {
  ASSIGN_OR_RETURN(const AssetView view, View(ref));
  return std::make_shared<const std::string>(view.bytes);
}

absl::StatusOr<AssetView> FolderAssets::View(const v1::AssetRef& ref) const {
  if (ref.path().empty()) return absl::InvalidArgumentError("an asset has no path");
  return ReadFile(folder_ / ref.path());
}

}  // namespace citygen::cli
