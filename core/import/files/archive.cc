#include "core/import/files/archive.h"

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <clocale>

#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/import/files/file_name.h"
#include "core/import/files/plain_text.h"

namespace citygen {
namespace {

constexpr size_t kMostUnpackedBytes = 1'000'000'000;
constexpr size_t kMostZipEntries = 10'000;

class ArchiveReader {
 public:
  ArchiveReader(std::string_view bytes, bool zip) {
    if (zip) {
      archive_read_support_format_zip_seekable(archive_);
    } else {
      archive_read_support_filter_gzip(archive_);
      archive_read_support_filter_bzip2(archive_);
      archive_read_support_filter_xz(archive_);
      archive_read_support_format_raw(archive_);
    }
    opened_ = archive_read_open_memory(archive_, bytes.data(), bytes.size()) == ARCHIVE_OK;
  }
  ArchiveReader(const ArchiveReader&) = delete;
  ~ArchiveReader() {
    archive_read_free(archive_);
    uselocale(outer_locale_);
  }

  // The path of the next file; empty at the end.
  absl::StatusOr<std::string> Next() {
    while (opened_) {
      const int result = archive_read_next_header(archive_, &entry_);
      if (result == ARCHIVE_EOF) return "";
      if (result < ARCHIVE_WARN) break;
      if (++entries_ > kMostZipEntries) {
        return absl::InvalidArgumentError("it holds over 10,000 files; unpack it");
      }
      const char* path = archive_entry_pathname(entry_);
      if (path != nullptr && *path != 0 && archive_entry_filetype(entry_) == AE_IFREG) return path;
    }
    return Damaged();
  }

  absl::StatusOr<AssetView> Content() {
    if (archive_entry_is_encrypted(entry_) != 0) {
      return absl::InvalidArgumentError("it is locked with a password; unpack it first");
    }
    std::string content;
    std::vector<char> block(1 << 16);
    bool fits = archive_entry_size(entry_) <= static_cast<int64_t>(room_);
    while (fits) {
      const la_ssize_t size = archive_read_data(archive_, block.data(), block.size());
      if (size < 0) return Damaged();
      if (size == 0) break;
      fits = content.append(block.data(), size).size() <= room_;
    }
    if (!fits) return absl::ResourceExhaustedError("it unpacks to over 1 GB; cut a part out of it");
    room_ -= content.size();
    return OwnedBytes(std::move(content));
  }

 private:
  // The library gives no name that this thread's locale cannot spell.
  static locale_t Utf8Locale() {
    static const locale_t kLocale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return kLocale;
  }

  absl::Status Damaged() const {
    const char* error = archive_error_string(archive_);
    const std::string detail = OneLine(error == nullptr ? "" : error);
    if (detail.starts_with("Unsupported ZIP compression")) {
      return absl::InvalidArgumentError(detail + "; unpack it first");
    }
    return absl::InvalidArgumentError(
        Text("it is damaged or cut short", detail.empty() ? "" : " (" + detail + ")"));
  }

  locale_t outer_locale_ = uselocale(Utf8Locale());
  archive* archive_ = archive_read_new();
  archive_entry* entry_ = nullptr;
  bool opened_ = false;
  size_t entries_ = 0;
  size_t room_ = kMostUnpackedBytes;
};

}  // namespace

absl::StatusOr<AssetView> Decompress(std::string_view bytes) {
  ArchiveReader reader(bytes, /*zip=*/false);
  ASSIGN_OR_RETURN(const std::string path, reader.Next());
  if (path.empty()) return AssetView{};
  return reader.Content();
}

absl::StatusOr<std::vector<std::string>> ListZip(std::string_view bytes) {
  ArchiveReader reader(bytes, /*zip=*/true);
  std::vector<std::string> paths;
  while (true) {
    ASSIGN_OR_RETURN(std::string path, reader.Next());
    if (path.empty()) break;
    if (!BaseName(path).starts_with("._")) paths.push_back(std::move(path));
  }
  std::ranges::sort(paths);
  return paths;
}

absl::StatusOr<std::vector<AssetView>> Unzip(std::string_view bytes,
                                             const std::vector<std::string>& paths) {
  ArchiveReader reader(bytes, /*zip=*/true);
  std::vector<AssetView> files(paths.size());
  while (true) {
    ASSIGN_OR_RETURN(const std::string path, reader.Next());
    if (path.empty()) return files;
    const auto wanted = std::ranges::find(paths, path);
    if (wanted == paths.end()) continue;
    ASSIGN_OR_RETURN(files[wanted - paths.begin()], reader.Content());
  }
}

}  // namespace citygen
