#include "core/import/files/file_format.h"

#include <span>

#include "core/base/append.h"
#include "core/base/text.h"
#include "core/import/files/file_name.h"
#include "core/import/files/format_table.h"
#include "core/import/files/plain_text.h"

namespace citygen {
namespace {

// Room for a licence in a comment before the first element.
constexpr size_t kHeadBytes = 1 << 14;

// Whether `word` is one of `words`, which have bars between them.
bool IsAmong(std::string_view word, std::string_view words) {
  return !word.empty() && Text("|", words, "|").find(Text("|", word, "|")) != std::string::npos;
}

// Without its namespace.
std::string_view RootElement(std::string_view xml) {
  while (xml.starts_with("<?") || xml.starts_with("<!")) {
    const size_t end = xml.find(xml.starts_with("<!--") ? "-->" : ">");
    xml.remove_prefix(std::min(xml.find('<', end), xml.size()));
  }
  if (!xml.starts_with('<')) return {};
  const std::string_view name = xml.substr(1, xml.find_first_of(" \t\r\n/>") - 1);
  return name.substr(name.find(':') + 1);
}

// The format whose mark comes first in `text`.
FileFormat FirstMarked(std::string_view text, std::span<const FormatMark> marks) {
  FileFormat format;
  size_t first = std::string_view::npos;
  for (const FormatMark& mark : marks) {
    if (const size_t at = text.find(mark.mark); at < first) {
      first = at;
      format = mark.format;
    }
  }
  return format;
}

FileFormat RecogniseBytes(std::string_view bytes) {
  for (const FormatMark& magic : kMagicNumbers) {
    if (bytes.starts_with(magic.start) &&
        bytes.substr(std::min(magic.offset, bytes.size())).starts_with(magic.mark))
      return magic.format;
  }
  return {};
}

FileFormat RecogniseText(std::string_view bytes) {
  const std::string head = Lowered(Trimmed(DecodeText(bytes.substr(0, kHeadBytes))));
  if (head.starts_with('<')) {
    for (const FormatMark& root : kXmlRoots) {
      if (IsAmong(RootElement(head), root.mark)) return root.format;
    }
    return {};
  }
  if (head.starts_with('{') || head.starts_with("\x1e{")) return FirstMarked(head, kJsonMarks);
  return FirstMarked(std::string_view(head).substr(0, 1024), kTextMarks);
}

}  // namespace

FileKind FileFormat::kind() const {
  return id >= kZip         ? FileKind::kArchive
         : id >= kObj       ? FileKind::kModel
         : id >= kOsmXml    ? FileKind::kMap
         : id >= kShapefile ? FileKind::kVector
         : id >= kPng       ? FileKind::kRaster
                            : FileKind::kOther;
}

std::string FileFormat::Refusal(std::string_view wanted) const {
  return Text("it is not ", wanted, name.empty() ? "" : ", but ", name, advice.empty() ? "" : "; ",
              advice);
}

FileFormat FormatByName(std::string_view name) {
  const std::string extension = ExtensionOf(name);
  for (const FormatMark& known : kExtensions) {
    if (IsAmong(extension, known.mark)) return known.format;
  }
  return {};
}

FileFormat RecogniseFile(std::string_view name, std::string_view bytes) {
  const FileFormat named = FormatByName(name);
  // Bare samples can start with anything.
  if (named.id == FileFormat::kRaw || named.id == FileFormat::kHgt || named.id == FileFormat::kBil)
    return named;
  if (const FileFormat marked = RecogniseBytes(bytes); marked.id != FileFormat::kUnknown) {
    // Some programs' own files are archives at heart.
    const bool own = marked.kind() == FileKind::kArchive && named.id == FileFormat::kUnsupported;
    return own ? named : marked;
  }
  // These have no mark of their own, and may mention another's.
  if (named.id == FileFormat::kObj || named.id == FileFormat::kTga) return named;
  const FileFormat text = RecogniseText(bytes);
  const bool plain_json = (text.id == FileFormat::kGeoJson || text.id == FileFormat::kOsmJson) &&
                          named.id == FileFormat::kGltf;
  return text.id == FileFormat::kUnknown || plain_json ? named : text;
}

}  // namespace citygen
