#include "server/resources/assets.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/document/asset_refs.h"
#include "core/document/error_detail.h"
#include "server/base/names.h"
#include "server/base/slices.h"

namespace citygen::server {
namespace {

constexpr std::chrono::minutes kAbandonedAfter(10);

}  // namespace

void KeepOnlyFileNames(google::protobuf::Message& message) {
  RewriteAssetRefs(message, [](v1::AssetRef& ref) {
    ref.mutable_path()->erase(0, ref.path().find_last_of("/\\") + 1);
    return absl::OkStatus();
  }).IgnoreError();
}

absl::StatusOr<std::shared_ptr<const std::string>> Assets::Read(const v1::AssetRef& ref) const {
  const auto missing = [&](absl::Status error) {
    const std::string file = ref.path().empty() ? "a file" : Quote(ref.path());
    return Concerning({.reason = v1::ERROR_REASON_MISSING_FILE,
                       .name = ref.path(),
                       .description = "the server does not have " + file},
                      std::move(error));
  };
  if (ref.sha256().empty()) {
    return missing(absl::InvalidArgumentError(
        "an asset has no sha256; a server opens no paths, so send the file with UploadAsset"));
  }
  RETURN_IF_ERROR(CheckSha256("an asset's sha256", ref.sha256()));
  absl::StatusOr<std::string> bytes = store_.assets().Read(ref.sha256());
  // To clients, NOT_FOUND means a city or a part of one.
  if (absl::IsNotFound(bytes.status())) {
    return missing(absl::FailedPreconditionError(bytes.status().message()));
  }
  if (!bytes.ok()) return bytes.status();
  return std::make_shared<const std::string>(*std::move(bytes));
}

uint64_t Assets::StoredBytes(const v1::AssetRef& ref) const {
  if (!CheckSha256("sha256", ref.sha256()).ok()) return 0;
  return store_.assets().Size(ref.sha256()).value_or(0);
}

uint64_t Assets::ReadingBytes(const google::protobuf::Message& message) const {
  // Most are compressed, and are held in both forms for a moment.
  constexpr uint64_t kBytesPerStoredByte = 6;
  uint64_t bytes = 0;
  for (const v1::AssetRef& ref : ListAssetRefs(message)) bytes += StoredBytes(ref);
  return bytes * kBytesPerStoredByte;
}

absl::StatusOr<Assets::Progress> Assets::Upload(const Part& part) {
  RETURN_IF_ERROR(CheckSha256("sha256", part.sha256));
  RETURN_IF_ERROR(CheckLimit(limits_, &Limits::asset_bytes, part.size));
  RETURN_IF_ERROR(CheckLength("data", part.data, kSliceBytes));
  if (part.offset > part.size || part.data.size() > part.size - part.offset) {
    return absl::InvalidArgumentError(
        absl::StrCat("offset and data reach beyond the size of ", part.size, " bytes"));
  }
  const std::pair key(part.author, part.sha256);
  if (!IsUnfinished(key)) {
    const absl::StatusOr<uint64_t> stored = store_.assets().Renew(part.sha256);
    if (stored.ok()) return Progress{*stored, true};
    // One that is damaged is taken again.
    if (!absl::IsNotFound(stored.status()) && !absl::IsDataLoss(stored.status())) {
      return stored.status();
    }
    RETURN_IF_ERROR(store_.assets().CheckRoom(part.size));
  }

  std::string whole;
  {
    const std::lock_guard lock(mutex_);
    const auto found = unfinished_.find(key);
    const uint64_t held = found == unfinished_.end() ? 0 : found->second.bytes.size();
    // More than the size is held only if an earlier attempt claimed another.
    if (held <= part.size && (part.offset != held || (part.data.empty() && held < part.size))) {
      return Progress{held};
    }
    RETURN_IF_ERROR(
        CheckLimit(limits_, &Limits::upload_bytes, unfinished_bytes_ + part.data.size()));
    Unfinished& upload = unfinished_[key];
    upload.bytes += part.data;
    upload.touched = Clock::now();
    unfinished_bytes_ += part.data.size();
    if (upload.bytes.size() < part.size) return Progress{upload.bytes.size()};
    whole = std::move(upload.bytes);
    unfinished_bytes_ -= whole.size();
    unfinished_.erase(key);
  }
  if (Sha256Of(whole) != part.sha256) {
    return absl::InvalidArgumentError(
        "sha256 is not the hash of the data; start again at offset 0");
  }
  RETURN_IF_ERROR(store_.assets().Put(part.sha256, whole));
  return Progress{whole.size(), true};
}

bool Assets::IsUnfinished(const std::pair<std::string, std::string>& key) {
  const std::lock_guard lock(mutex_);
  return unfinished_.contains(key);
}

void Assets::Tick(Clock::time_point now) {
  const std::lock_guard lock(mutex_);
  std::erase_if(unfinished_, [&](const auto& item) {
    const bool abandoned = now - item.second.touched > kAbandonedAfter;
    if (abandoned) unfinished_bytes_ -= item.second.bytes.size();
    return abandoned;
  });
}

}  // namespace citygen::server
