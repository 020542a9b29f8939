#include "core/import/terrain/contour_heights.h"

#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "citygen/v1/terrain.pb.h"
#include "core/base/append.h"
#include "core/base/text.h"
#include "core/import/files/file_name.h"
#include "core/import/gis/crs.h"

namespace citygen {
namespace {

constexpr size_t kMostFieldsListed = 20;

bool IsNamedForHeight(const std::string& field) {
  const std::string name = absl::AsciiStrToLower(field);
  const auto begins = [&](const char* word) { return name.starts_with(word); };
  return name == "z" || name == "h" || absl::StrContains(name, "elev") ||
         std::ranges::any_of(
             std::array{"ele", "alt", "height", "contour", "level", "hoehe", "cota"}, begins);
}

// Whether most of its values are heights, and not all the same one.
bool CouldBeHeights(const VectorFile& file, size_t field) {
  std::set<double> heights;
  int64_t lead = 0;
  for (const VectorFile::Feature& feature : file.features) {
    if (feature.value(field).empty()) continue;
    const std::optional<double> height = HeightIn(feature.value(field), 1);
    lead += height ? 1 : -1;
    if (height && heights.size() < 2) heights.insert(*height);
  }
  const std::string name = absl::AsciiStrToLower(file.fields[field]);
  return lead > 0 && heights.size() > 1 && !name.ends_with("id") && !name.starts_with("shape_");
}

}  // namespace

std::optional<double> HeightIn(std::string text, double unit) {
  const size_t end = text.find_first_not_of("+-0123456789.,eE ");
  if (end != std::string::npos && UnitNamed(text.substr(end))) text.resize(end);
  // Before three digits a comma parts thousands, and elsewhere it is a decimal mark.
  if (const size_t comma = text.find(','); comma != std::string::npos) {
    text.replace(comma, 1, absl::StripAsciiWhitespace(text.substr(comma)).size() == 4 ? "" : ".");
  }
  double height = 0;
  if (!absl::SimpleAtod(text, &height) || !(std::abs(height) * unit <= kFarthestHeight))
    return std::nullopt;
  return height;
}

std::optional<double> UnitOfField(const VectorFile& file, int field) {
  if (field == kFromZ) return std::nullopt;
  const std::string name = absl::AsciiStrToLower(file.fields[field]);
  const std::vector<std::string> words =
      absl::StrSplit(name, absl::ByAnyChar("_ ()[]"), absl::SkipEmpty());
  if (name.ends_with("ft") || name.ends_with("feet")) return kFoot;
  if (words.size() > 1 && UnitNamed(words.back())) return UnitNamed(words.back());
  const std::string& value = file.features[0].value(field);
  return UnitNamed(value.substr(value.find_last_of("0123456789") + 1));
}

absl::StatusOr<int> FindHeightField(const v1::Contours& spec, const VectorFile& file) {
  std::vector<int> candidates;
  std::vector<int> named;
  std::string names;
  for (int i = 0; i < file.fields.size(); ++i) {
    if (absl::EqualsIgnoreCase(file.fields[i], spec.elevation_field())) return i;
    if (i < kMostFieldsListed) Append(names, i == 0 ? "" : ", ", Quote(file.fields[i]));
    if (!CouldBeHeights(file, i)) continue;
    candidates.push_back(i);
    if (IsNamedForHeight(file.fields[i])) named.push_back(i);
  }
  const std::string fields =
      names.empty() ? "it has no fields, as when a .dbf is missing" : "its fields are " + names;
  if (!spec.elevation_field().empty()) {
    return FileFault(spec.file(), Text("it has no field ", Quote(spec.elevation_field()),
                                       " (--elevation-field); ", fields));
  }
  if (named.size() == 1) return named[0];
  const auto is_raised = [](const VectorFile::Feature& line) { return line.paths[0][0].z != 0; };
  if (named.empty() && std::ranges::any_of(file.features, is_raised)) return kFromZ;
  if (candidates.size() == 1) return candidates[0];
  return FileFault(spec.file(),
                   Text(candidates.empty() ? "no field seems to hold" : "several fields could hold",
                        " the heights. Name one with --elevation-field "
                        "(terrain.contours.elevationField); ",
                        fields));
}

}  // namespace citygen
