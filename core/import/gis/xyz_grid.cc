// GDAL has a driver for this, but it wants the lines sorted and takes a missing one for height 0.

#include <algorithm>
#include <charconv>

#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/import/files/plain_text.h"
#include "core/import/gis/sample_grid.h"
#include "core/terrain/grid.h"

namespace citygen {
namespace {

constexpr size_t kMostXyzPoints = 50'000'000;
// A grid may be this many times as large as its points fill.
constexpr double kSparsestGrid = 20;

std::optional<double> NumberIn(std::string_view word) {
  std::array<char, 40> digits{};
  if (word.starts_with('+')) word.remove_prefix(1);
  if (word.size() > digits.size()) return std::nullopt;
  const char* end = std::ranges::replace_copy(word, digits.data(), ',', '.').out;
  double value = 0;
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

// A comma parts numbers only where nothing else does: elsewhere it is a decimal mark.
void SplitXyzLine(std::string_view line, std::vector<std::string_view>& words) {
  for (const std::string_view separators : {";", "\t", "|", " ", ",", " \t,"}) {
    words.clear();
    const bool runs = separators.starts_with(' ');
    for (size_t at = 0; at <= line.size();) {
      const size_t end = std::min(line.find_first_of(separators, at), line.size());
      std::string_view word = Trimmed(line.substr(at, end - at));
      if (word.size() >= 2 && word.front() == '"' && word.back() == '"')
        word = Trimmed(word.substr(1, word.size() - 2));
      if (word.ends_with(',')) word.remove_suffix(1);
      if (!runs || !word.empty()) words.push_back(word);
      at = end + 1;
    }
    if (words.size() >= 3) return;
  }
}

// The columns of x, y and height, if `words` is a header that names all three.
std::optional<std::array<size_t, 3>> ColumnsNamed(const std::vector<std::string_view>& words) {
  const std::array<std::vector<std::string_view>, 3> names = {
      {{"x", "lon", "lng", "east", "rechts"},
       {"y", "lat", "north", "hoch"},
       {"z", "ele", "height", "alt", "depth", "value", "band", "hoehe"}}};
  std::array<size_t, 3> columns{};
  for (size_t axis = 0; axis < 3; ++axis) {
    const auto named = std::ranges::find_if(words, [&](std::string_view word) {
      return std::ranges::any_of(names[axis],
                                 [&](auto name) { return Lowered(word).starts_with(name); });
    });
    if (named == words.end()) return std::nullopt;
    columns[axis] = named - words.begin();
  }
  return columns;
}

absl::StatusOr<std::vector<Vec3>> ReadXyzPoints(std::string_view text) {
  std::vector<Vec3> points;
  std::array<size_t, 3> columns = {0, 1, 2};
  std::vector<std::string_view> words;
  for (size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = Trimmed(TakeLine(text));
    if (line.find_first_not_of(",; \t\"\x1a") == std::string_view::npos || line.starts_with('#'))
      continue;
    SplitXyzLine(line, words);
    const auto value = [&](size_t axis) {
      return columns[axis] < words.size() ? NumberIn(words[columns[axis]]) : std::nullopt;
    };
    const std::optional<double> x = value(0);
    const std::optional<double> y = value(1);
    if (x && y && std::isfinite(*x + *y) && columns[2] < words.size()) {
      points.push_back({*x, *y, value(2).value_or(kVoid)});
    } else if (points.empty()) {
      columns = ColumnsNamed(words).value_or(columns);
    } else {
      return absl::InvalidArgumentError(Text("line ", number, ", ", Quote(line),
                                             ", is not x, y and a height",
                                             text.empty() ? "; the file may be cut short" : ""));
    }
    if (points.size() > kMostXyzPoints) {
      return absl::InvalidArgumentError("it has over 50 million points; save it as a GeoTIFF");
    }
  }
  if (points.empty()) {
    return absl::InvalidArgumentError("it is text, but has no lines of x, y and height, nor ncols");
  }
  return points;
}

struct GridAxis {
  double least = 0;
  double spacing = 0;
  double count = 0;  // 0 if the values are not evenly spaced.

  int IndexOf(double value) const {
    return static_cast<int>(std::lround((value - least) / spacing));
  }
};

GridAxis FindAxis(const std::vector<Vec3>& points, double Vec3::*axis) {
  std::vector<double> values(points.size());
  std::ranges::transform(points, values.begin(), axis);
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  std::vector<double> gaps;
  // A much smaller gap is one place, rounded in two ways.
  const double least_gap =
      (values.back() - values.front()) / static_cast<double>(values.size()) / 4;
  for (size_t i = 1; i < values.size(); ++i) {
    if (values[i] - values[i - 1] > least_gap) gaps.push_back(values[i] - values[i - 1]);
  }
  if (gaps.empty()) return {};
  std::ranges::sort(gaps);
  double steps = 0;
  for (const double gap : gaps) steps += std::round(gap / gaps[(gaps.size() - 1) / 2]);
  const GridAxis found = {values.front(), (values.back() - values.front()) / steps, steps + 1};
  const auto is_even = [&](double value) {
    return std::abs(std::remainder(value - found.least, found.spacing)) < found.spacing / 5;
  };
  return std::ranges::all_of(values, is_even) ? found : GridAxis{};
}

}  // namespace

absl::StatusOr<SampleGrid> ReadXyzGrid(std::string_view text) {
  ASSIGN_OR_RETURN(const std::vector<Vec3> points, ReadXyzPoints(text));
  const GridAxis x = FindAxis(points, &Vec3::x);
  const GridAxis y = FindAxis(points, &Vec3::y);
  const double cells = x.count * y.count;
  if (cells == 0 || cells > kSparsestGrid * static_cast<double>(points.size())) {
    return absl::InvalidArgumentError(
        "its points do not lie on a regular grid. Make a GeoTIFF of them with gdal_grid or QGIS");
  }
  const auto grid = std::make_shared<Grid>(x.count, y.count, kVoid);
  for (const Vec3& p : points) {
    grid->At(x.IndexOf(p.x), grid->height - 1 - y.IndexOf(p.y)) = static_cast<float>(p.z);
  }
  const std::string_view samples(reinterpret_cast<const char*>(grid->values.data()),
                                 grid->values.size() * sizeof(float));
  return SampleGrid{grid->width,
                    grid->height,
                    GDT_Float32,
                    {samples, grid},
                    {{x.least - x.spacing / 2, x.spacing, 0, y.least + (y.count - 0.5) * y.spacing,
                      0, -y.spacing}}};
}

}  // namespace citygen
