#include "client/cli/input.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "absl/cleanup/cleanup.h"
#include "citygen/v1/asset.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/document/json.h"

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
