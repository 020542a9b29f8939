#include "core/import/gis/raster_sidecar.h"

#include <cpl_minixml.h>

#include <memory>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"

namespace citygen {
namespace {

std::optional<double> XmlNumber(const CPLXMLNode* node, const char* name) {
  double value = 0;
  if (!absl::SimpleAtod(CPLGetXMLValue(node, name, ""), &value)) return std::nullopt;
  return value;
}

}  // namespace

std::optional<RasterSidecar> RasterSidecar::Parse(std::string_view xml) {
  const CPLXMLTreeCloser tree(CPLParseXMLString(std::string(xml).c_str()));
  if (tree == nullptr) return std::nullopt;
  RasterSidecar sidecar;
  const CPLXMLNode* root = CPLGetXMLNode(tree.get(), "=PAMDataset");
  if (root == nullptr) return sidecar;
  sidecar.system = CPLGetXMLValue(root, "SRS", "");
  const std::vector<std::string> words =
      absl::StrSplit(CPLGetXMLValue(root, "GeoTransform", ""), ',');
  std::array<double, 6> transform{};
  size_t read = 0;
  while (words.size() == 6 && read < 6 && absl::SimpleAtod(words[read], &transform[read])) ++read;
  if (read == 6) sidecar.transform = transform;
  for (const CPLXMLNode* node = root->psChild; node != nullptr; node = node->psNext) {
    int number = 0;
    if (!absl::EqualsIgnoreCase(node->pszValue, "PAMRasterBand") ||
        !absl::SimpleAtoi(CPLGetXMLValue(node, "band", ""), &number)) {
      continue;
    }
    sidecar.bands[number] = {
        XmlNumber(node, "NoDataValue"), XmlNumber(node, "Offset"), XmlNumber(node, "Scale"),
        CPLGetXMLValue(node, "UnitType", ""),
        absl::EqualsIgnoreCase(CPLGetXMLValue(node, "ColorInterp", ""), "Alpha")};
  }
  return sidecar;
}

}  // namespace citygen
