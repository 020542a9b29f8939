#include "core/import/roads/osm_scan.h"

#include "core/base/append.h"
#include "core/import/files/plain_text.h"

namespace citygen {

std::string_view OsmObject::tag(std::string_view key) const {
  for (const auto& [own, value] : tags) {
    if (SameLetters(own, key)) return value;
  }
  return {};
}

void OsmObject::Reset(Kind new_kind) {
  kind = new_kind;
  id = version = 0;
  deleted = false;
  tags.clear();
  place.reset();
  points.clear();
  members.clear();
}

absl::StatusOr<std::string> ScanOsm(std::string_view bytes, FileFormat::Id format,
                                    OsmObject::Kind kind, OsmVisitor visit) {
  if (format == FileFormat::kOsmPbf) return ScanOsmPbf(bytes, kind, visit);
  return format == FileFormat::kOsmJson ? ScanOsmJson(PlainText({bytes}).bytes, kind, visit)
                                        : ScanOsmXml(PlainXml({bytes}).bytes, kind, visit);
}

std::optional<OsmObject::Kind> OsmKindNamed(std::string_view name) {
  name = Trimmed(name);
  if (SameLetters(name, "node")) return OsmObject::Kind::kNode;
  if (SameLetters(name, "way")) return OsmObject::Kind::kWay;
  if (SameLetters(name, "relation")) return OsmObject::Kind::kRelation;
  return std::nullopt;
}

absl::Status DamagedMap(std::string_view detail) {
  return absl::InvalidArgumentError(
      Text("it is cut short, damaged or not OpenStreetMap data (", OneLine(detail), ")"));
}

}  // namespace citygen
