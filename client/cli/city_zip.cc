#include "client/cli/city_zip.h"

#include <algorithm>
#include <vector>

#include "absl/strings/match.h"
#include "client/cli/input.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/document/asset_refs.h"
#include "core/document/json.h"
#include "core/formats/zip.h"

namespace citygen::cli {
namespace {

namespace fs = std::filesystem;

constexpr uint64_t kMostUnpackedBytes = uint64_t{2} << 30;
constexpr size_t kMostUnpackedFiles = 10'000;

// Passes on the files of an archive, but not its folders, or what macOS adds.
class Unpacker final : public FileSink {
 public:
  explicit Unpacker(FileSink& files) : files_(files) {}

  absl::Status Open(std::string_view name) override {
    wanted_ = !name.ends_with('/') && !name.starts_with("__MACOSX/");
    if (!wanted_) return absl::OkStatus();
    names_.emplace_back(name);
    if (names_.size() <= kMostUnpackedFiles) return files_.Open(name);
    return absl::ResourceExhaustedError("it holds more than 10,000 files");
  }

  absl::Status Write(std::string_view bytes) override {
    bytes_ += bytes.size();
    if (bytes_ > kMostUnpackedBytes) return absl::ResourceExhaustedError("it holds more than 2 GB");
    return wanted_ ? files_.Write(bytes) : absl::OkStatus();
  }

  // The one .json file that is nearest to the top.
  absl::StatusOr<fs::path> Document() const {
    std::vector<std::pair<ptrdiff_t, std::string>> found;
    for (const std::string& name : names_) {
      if (absl::EndsWithIgnoreCase(name, ".json")) {
        found.emplace_back(std::ranges::count(name, '/'), name);
      }
    }
    std::ranges::sort(found);
    if (found.empty() || (found.size() > 1 && found[0].first == found[1].first)) {
      return absl::InvalidArgumentError("it must have one .json file, the city, at its top");
    }
    return fs::path(found[0].second);
  }

 private:
  FileSink& files_;
  std::vector<std::string> names_;
  uint64_t bytes_ = 0;
  bool wanted_ = false;
};

absl::Status CheckPathsStayInside(const fs::path& home, const v1::City& city) {
  for (const v1::AssetRef& ref : ListAssetRefs(city)) {
    const fs::path path = (home / ref.path()).lexically_normal();
    if (path.is_absolute() || (!path.empty() && *path.begin() == "..")) {
      return absl::InvalidArgumentError("the city names " + Quote(ref.path()) +
                                        ", which is outside the archive");
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<fs::path> Unpack(std::string_view zip, OutputFiles& scratch, v1::City& city) {
  RETURN_IF_ERROR(scratch.Prepare(fs::temp_directory_path() / "citygen-city.json"));
  Unpacker unpacker(scratch);
  RETURN_IF_ERROR(Unzip(zip, unpacker));
  RETURN_IF_ERROR(scratch.Close());
  ASSIGN_OR_RETURN(const fs::path document, unpacker.Document());
  ASSIGN_OR_RETURN(const AssetView text, ReadFile(scratch.staging() / document));
  RETURN_IF_ERROR(About(document, ParseJson(text.bytes, city)));
  const fs::path home = document.parent_path();
  RETURN_IF_ERROR(CheckPathsStayInside(home, city));
  FindCompanions(scratch.staging() / home, city);
  RETURN_IF_ERROR(CheckPathsStayInside(home, city));
  for (const v1::AssetRef& ref : ListAssetRefs(city)) {
    if (ref.sha256().empty() && !fs::is_regular_file(scratch.staging() / home / ref.path())) {
      return absl::NotFoundError("the city names " + Quote(ref.path()) + ", which is not in it");
    }
  }
  return scratch.staging() / home;
}

}  // namespace

bool IsZip(const fs::path& file) { return absl::EndsWithIgnoreCase(file.string(), ".zip"); }

absl::StatusOr<fs::path> UnpackCity(const fs::path& zip, OutputFiles& scratch, v1::City& city) {
  ASSIGN_OR_RETURN(const AssetView file, ReadFile(zip));
  absl::StatusOr<fs::path> folder = Unpack(file.bytes, scratch, city);
  RETURN_IF_ERROR(About(zip, folder.status()));
  return folder;
}

}  // namespace citygen::cli
