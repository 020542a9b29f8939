#include "client/cli/transfer.h"

#include <openssl/sha.h>

#include <set>

#include "absl/strings/escaping.h"
#include "client/cli/console.h"
#include "client/cli/input.h"
#include "core/base/append.h"
#include "core/document/asset_refs.h"

namespace citygen::cli {
namespace {

namespace fs = std::filesystem;

constexpr size_t kPartSize = 900'000;
// A server that restarts, or a balancer that picks another, sends an upload back to its start.
constexpr int kMostSetbacks = 5;

std::string Sha256(std::string_view bytes) {
  std::string digest(SHA256_DIGEST_LENGTH, '\0');
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(),
         reinterpret_cast<unsigned char*>(digest.data()));
  return absl::BytesToHexString(digest);
}

}  // namespace

absl::StatusOr<std::string> Upload(const Connection& server, std::string_view name,
                                   std::string_view bytes, bool quiet) {
  Progress progress("Uploading " + Printable(name), quiet);
  v1::UploadAssetRequest request;
  request.set_city_id(server.city_id());
  request.set_sha256(Sha256(bytes));
  request.set_size(bytes.size());
  // The first call has no data, and asks how much the server has.
  for (int setbacks = 0; setbacks <= kMostSetbacks;) {
    ASSIGN_OR_RETURN(const auto reply, server.Call(&Connection::Stub::UploadAsset, request));
    if (reply.complete()) return request.sha256();
    if (reply.received() <= request.offset()) ++setbacks;
    request.set_offset(std::min<uint64_t>(reply.received(), bytes.size()));
    request.set_data(std::string(bytes.substr(request.offset(), kPartSize)));
    progress.Report(request.offset(), bytes.size());
  }
  return absl::AbortedError("the server keeps losing the upload");
}

absl::Status UploadAssets(const Connection& server, const fs::path& folder,
                          google::protobuf::Message& message, bool quiet) {
  const FolderAssets assets(folder);
  return RewriteAssetRefs(message, [&](v1::AssetRef& ref) {
    const absl::StatusOr<AssetView> file = assets.View(ref);
    if (!file.ok()) return ref.sha256().empty() ? file.status() : absl::OkStatus();
    const absl::StatusOr<std::string> hash = Upload(server, ref.path(), file->bytes, quiet);
    if (!hash.ok()) return About(ref.path(), hash.status());
    ref.set_sha256(*hash);
    ref.set_path(fs::path(ref.path()).filename());
    return absl::OkStatus();
  });
}

absl::Status DownloadAssets(const Connection& server, uint64_t revision, const std::string& stem,
                            const std::optional<fs::path>& folder, v1::City& city,
                            FileSink& files) {
  std::set<std::string> copied;
  return RewriteAssetRefs(city, [&](v1::AssetRef& ref) -> absl::Status {
    // Names come from other users, and must not lead out of the folder.
    std::string name = fs::path(ref.path()).filename();
    if (name.empty() || name == "-" || name.starts_with('.')) name = "asset" + name;
    ref.set_path(name);
    if (std::error_code absent; folder && fs::is_regular_file(*folder / name, absent)) {
      const absl::StatusOr<AssetView> file = ReadFile(*folder / name);
      if (file.ok() && Sha256(file->bytes) == ref.sha256()) return absl::OkStatus();
    }
    v1::DownloadAssetRequest request;
    request.set_city_id(server.city_id());
    request.set_revision(revision);
    request.set_sha256(ref.sha256());
    std::string bytes;
    RETURN_IF_ERROR(server.Stream(&Connection::Stub::DownloadAsset, request, [&](auto& part) {
      bytes += part.data();
      return absl::OkStatus();
    }));
    if (Sha256(bytes) != ref.sha256()) return About(name, absl::DataLossError("it came damaged"));
    ref.set_path(Text(stem, "_assets/", ref.sha256().substr(0, 8), "/", name));
    if (!copied.insert(ref.path()).second) return absl::OkStatus();
    RETURN_IF_ERROR(files.Open(ref.path()));
    return files.Write(bytes);
  });
}

}  // namespace citygen::cli
