#include "core/formats/zip.h"

#include <archive.h>
#include <archive_entry.h>

#include <clocale>

#include <memory>
#include <string>

#include "core/base/append.h"
#include "core/base/status_macros.h"

namespace citygen {
namespace {

using Archive = std::unique_ptr<archive, int (*)(archive*)>;

absl::Status Failure(archive* zip) {
  const char* message = archive_error_string(zip);
  return absl::DataLossError(Text("zip archive: ", message == nullptr ? "damaged" : message));
}

// libarchive takes names to be in the thread's locale, and marks them as UTF-8 only if that is.
class Utf8Locale {
 public:
  Utf8Locale() {
    static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    former_ = uselocale(utf8);
  }
  ~Utf8Locale() { uselocale(former_); }

 private:
  locale_t former_;
};

class ZipSink final : public FileSink {
 public:
  explicit ZipSink(const ByteSink& sink) : sink_(sink) {
    archive_write_set_format_zip(zip_.get());
    archive_write_set_options(zip_.get(), "zip:compression-level=1");
    archive_write_set_bytes_in_last_block(zip_.get(), 1);
    archive_write_open(zip_.get(), this, nullptr, Pass, nullptr);
  }

  absl::Status Open(std::string_view name) override {
    const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                         archive_entry_free);
    archive_entry_set_pathname(entry.get(), std::string(name).c_str());
    archive_entry_set_mode(entry.get(), AE_IFREG | 0644);
    return Check(archive_write_header(zip_.get(), entry.get()));
  }

  absl::Status Write(std::string_view bytes) override {
    return bytes.empty() ? status_
                         : Check(archive_write_data(zip_.get(), bytes.data(), bytes.size()));
  }

  // After an error the archive gets no ending, so that it cannot pass for a whole one.
  absl::Status Close(const absl::Status& outcome) {
    status_.Update(outcome);
    return Check(archive_write_close(zip_.get()));
  }

 private:
  // An error is kept here rather than told to libarchive, which leaks if it cannot finish.
  static la_ssize_t Pass(archive*, void* self, const void* bytes, size_t size) {
    auto& zip = *static_cast<ZipSink*>(self);
    if (zip.status_.ok()) zip.status_ = zip.sink_({static_cast<const char*>(bytes), size});
    return static_cast<la_ssize_t>(size);
  }

  absl::Status Check(la_ssize_t result) {
    if (result < ARCHIVE_WARN) status_.Update(Failure(zip_.get()));
    return status_;
  }

  const ByteSink& sink_;
  absl::Status status_;
  Archive zip_{archive_write_new(), archive_write_free};
};

}  // namespace

absl::Status Zip(const std::function<absl::Status(FileSink&)>& write, const ByteSink& sink) {
  const Utf8Locale locale;
  ZipSink files(sink);
  return files.Close(write(files));
}

absl::Status Unzip(std::string_view bytes, FileSink& files) {
  const Utf8Locale locale;
  const Archive zip(archive_read_new(), archive_read_free);
  archive_read_support_format_zip_seekable(zip.get());
  if (archive_read_open_memory(zip.get(), bytes.data(), bytes.size()) != ARCHIVE_OK) {
    return Failure(zip.get());
  }
  std::string buffer(1 << 16, '\0');
  archive_entry* entry = nullptr;
  for (int result; (result = archive_read_next_header(zip.get(), &entry)) != ARCHIVE_EOF;) {
    if (result != ARCHIVE_OK) return Failure(zip.get());
    const char* name = archive_entry_pathname(entry);
    const std::string path = Text("/", name == nullptr ? "" : name, "/");
    if (path.starts_with("//") || path.find("/../") != std::string::npos) {
      return absl::DataLossError("zip archive: it names a file outside its folder");
    }
    RETURN_IF_ERROR(files.Open(name));
    while (const la_ssize_t size = archive_read_data(zip.get(), buffer.data(), buffer.size())) {
      if (size < 0) return Failure(zip.get());
      RETURN_IF_ERROR(files.Write({buffer.data(), static_cast<size_t>(size)}));
    }
  }
  return absl::OkStatus();
}

}  // namespace citygen
