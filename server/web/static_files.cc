#include "server/web/static_files.h"

#include <fstream>
#include <sstream>

#include "absl/strings/str_cat.h"
#include "server/web/web_server.h"

namespace citygen {

namespace fs = std::filesystem;

fs::path FindWebRoot() {
  std::error_code error;
  const fs::path root =
      fs::read_symlink("/proc/self/exe", error).parent_path().parent_path() / "share/citygen/web";
  return !error && fs::exists(root / "index.html", error) ? root : fs::path();
}

namespace web {
namespace {

std::string ContentTypeOf(const fs::path& extension) {
  if (extension == ".html") return "text/html; charset=utf-8";
  if (extension == ".js") return "text/javascript; charset=utf-8";
  if (extension == ".css") return "text/css; charset=utf-8";
  if (extension == ".txt") return "text/plain; charset=utf-8";
  if (extension == ".svg") return "image/svg+xml";
  return "application/octet-stream";
}

}  // namespace

absl::StatusOr<StaticFiles> ReadStaticFiles(const fs::path& root) {
  StaticFiles files;
  if (root.empty()) return files;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(root, error), end; !error && entry != end;
       entry.increment(error)) {
    if (!entry->is_regular_file(error)) continue;
    const std::ifstream in(entry->path(), std::ios::binary);
    if (!in) return absl::PermissionDeniedError("cannot read " + entry->path().string());
    std::ostringstream bytes;
    bytes << in.rdbuf();
    fs::path path = "/" / entry->path().lexically_relative(root);
    if (path.extension() == ".gz") {
      files[path.replace_extension()].gzipped = bytes.str();
      continue;
    }
    StaticFile& file = files[path];
    file.content_type = ContentTypeOf(path.extension());
    file.bytes = bytes.str();
    // Weak, because it stands for both encodings.
    file.etag = absl::StrCat("W/\"", absl::Hex(std::hash<std::string>()(file.bytes)), "\"");
  }
  if (error) return absl::NotFoundError("cannot read " + root.string() + ": " + error.message());
  std::erase_if(files, [](const auto& file) { return file.second.etag.empty(); });
  if (files.contains("/index.html")) files["/"] = files["/index.html"];
  return files;
}

}  // namespace web
}  // namespace citygen
