#include "core/import/files/file_name.h"

#include "absl/strings/ascii.h"
#include "citygen/v1/asset.pb.h"
#include "core/base/append.h"
#include "core/base/status.h"
#include "core/base/text.h"

namespace citygen {

std::string_view BaseName(std::string_view path) {
  return path.substr(path.find_last_of("/\\") + 1);
}

std::string ExtensionOf(std::string_view path) {
  return absl::AsciiStrToLower(std::string(BaseName(path).substr(StemOf(path).size())));
}

std::string ExtensionOf(const v1::AssetRef& file) { return ExtensionOf(file.path()); }

std::string_view StemOf(std::string_view path) {
  const std::string_view name = BaseName(path);
  return name.substr(0, name.rfind('.'));
}

absl::Status FileFault(const v1::AssetRef& file, std::string_view fault) {
  return WithFileName(file, absl::InvalidArgumentError(std::string(fault)));
}

absl::Status WithFileName(const v1::AssetRef& file, const absl::Status& status) {
  if (status.ok()) return status;
  return Prefixed(Text(file.path().empty() ? "the file" : Quote(BaseName(file.path())), ": "),
                  status);
}

}  // namespace citygen
