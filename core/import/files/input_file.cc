#include "core/import/files/input_file.h"

#include <algorithm>

#include "citygen/v1/asset.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/import/files/archive.h"
#include "core/import/files/file_name.h"
#include "core/import/files/plain_text.h"

namespace citygen {
namespace {

// Which extensions go with which formats. ".xml" is that of an .aux.xml.
std::vector<std::string_view> CompanionsOf(FileFormat::Id format) {
  std::vector<std::string_view> raster = {".prj", ".wld", ".msk", ".xml"};
  const auto with = [&](std::initializer_list<std::string_view> more) {
    raster.insert(raster.end(), more);
    return raster;
  };
  switch (format) {
    case FileFormat::kShapefile:
      return {".shx", ".dbf", ".prj", ".cpg"};
    case FileFormat::kPng:
      return with({".pgw", ".pngw"});
    case FileFormat::kJpeg:
      return with({".jgw", ".jpgw"});
    case FileFormat::kTiff:
      return with({".tfw", ".tifw"});
    case FileFormat::kBmp:
      return with({".bpw"});
    case FileFormat::kBil:
    case FileFormat::kImagine:
      return with({".hdr", ".blw"});
    case FileFormat::kWebp:
    case FileFormat::kXyz:
    case FileFormat::kHgt:
      return raster;
    default:
      return {};
  }
}

bool IsCompanionExtension(std::string_view extension) {
  for (int id = FileFormat::kPng; id <= FileFormat::kShapefile; ++id) {
    if (std::ranges::count(CompanionsOf(static_cast<FileFormat::Id>(id)), extension) > 0)
      return true;
  }
  return false;
}

std::string_view UnpackedName(std::string_view path) {
  const std::string extension = ExtensionOf(path);
  const bool packed = extension == ".gz" || extension == ".bz2" || extension == ".xz";
  return packed ? StemOf(path) : BaseName(path);
}

absl::Status TakeMember(const std::string& member, InputFile& input) {
  ASSIGN_OR_RETURN(std::vector<std::string> paths, ListZip(input.content.bytes));
  const auto folder = [](std::string_view path) {
    return path.substr(0, path.size() - BaseName(path).size());
  };
  std::erase_if(paths, [&](const std::string& path) {
    return folder(path) != folder(member) || !IsCompanionOf(member, path);
  });
  paths.push_back(member);
  ASSIGN_OR_RETURN(const std::vector<AssetView> files, Unzip(input.content.bytes, paths));
  for (size_t i = 0; i + 1 < paths.size(); ++i) input.companions[ExtensionOf(paths[i])] = files[i];
  input.name = BaseName(member);
  input.content = files.back();
  return absl::OkStatus();
}

absl::Status Unpack(const std::string& member, InputFile& input) {
  if (!member.empty()) RETURN_IF_ERROR(TakeMember(member, input));
  input.format = RecogniseFile(input.name, input.content.bytes);
  if (input.format.id == FileFormat::kCompressed) {
    ASSIGN_OR_RETURN(input.content, Decompress(input.content.bytes));
    input.name = std::string(UnpackedName(input.name));
    input.format = RecogniseFile(input.name, input.content.bytes);
  }
  return input.content.bytes.empty() ? absl::InvalidArgumentError("it is empty") : absl::OkStatus();
}

}  // namespace

bool IsCompanionOf(std::string_view main, std::string_view name) {
  main = UnpackedName(main);
  const std::string extension = ExtensionOf(name);
  if (std::ranges::count(CompanionsOf(FormatByName(main).id), extension) == 0) return false;
  const std::string stem = Lowered(StemOf(name));
  if (extension == ".xml") return stem == Lowered(main) + ".aux";
  return stem == Lowered(StemOf(main)) || stem == Lowered(main);
}

absl::StatusOr<std::vector<std::string>> ListMembers(const v1::AssetRef& file,
                                                     const AssetView& content, FileKind kind) {
  if (RecogniseFile(file.path(), content.bytes).id != FileFormat::kZip)
    return std::vector<std::string>();
  absl::StatusOr<std::vector<std::string>> paths = ListZip(content.bytes);
  RETURN_IF_ERROR(WithFileName(file, paths.status()));
  std::erase_if(*paths, [&](const std::string& path) { return FormatByName(path).kind() != kind; });
  // Data often comes with previews, notes and descriptions of itself.
  const auto is_extra = [](const std::string& path) {
    const std::string extension = ExtensionOf(path);
    return std::ranges::count(std::array{".png", ".jpg", ".txt", ".csv", ".json"}, extension) > 0;
  };
  if (!std::ranges::all_of(*paths, is_extra)) std::erase_if(*paths, is_extra);
  return paths;
}

absl::StatusOr<InputFile> OpenInput(const v1::AssetRef& file, AssetView content,
                                    const AssetSource& assets, const std::string& member) {
  InputFile input = {.name = std::string(BaseName(file.path())), .content = std::move(content)};
  for (const v1::AssetRef& companion : file.companions()) {
    const std::string extension = ExtensionOf(companion);
    const bool other_xml = extension == ".xml" && ExtensionOf(StemOf(companion.path())) != ".aux";
    if (!IsCompanionExtension(extension) || other_xml) continue;
    if (input.companions.contains(extension)) {
      return FileFault(file, Text("two of its companions are ", extension, " files"));
    }
    ASSIGN_OR_RETURN(input.companions[extension], assets.View(companion));
  }
  RETURN_IF_ERROR(WithFileName(file, Unpack(member, input)));
  return input;
}

absl::StatusOr<InputFile> OpenOnly(const v1::AssetRef& file, const AssetSource& assets,
                                   FileKind kind) {
  ASSIGN_OR_RETURN(const AssetView content, assets.View(file));
  ASSIGN_OR_RETURN(const std::vector<std::string> members, ListMembers(file, content, kind));
  if (members.size() > 1) {
    return FileFault(file, Text("it holds several files that could be meant, ", ListNames(members),
                                "; unpack it first"));
  }
  return OpenInput(file, content, assets, members.empty() ? "" : members[0]);
}

std::string ListNames(const std::vector<std::string>& names) {
  constexpr size_t kMostListed = 20;
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), kMostListed); ++i) {
    Append(list, i == 0 ? "" : ", ", Quote(AsUtf8(names[i])));
  }
  return names.size() > kMostListed ? list + " and others" : list;
}

}  // namespace citygen
