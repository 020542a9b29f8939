// Contour lines as a picture, after Ilangovan's section 4.2. Where he traces the lines and has the
// user number them, this finds the spaces between them and counts outwards from the widest.

#include "citygen/v1/terrain.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/import/gis/gdal_file.h"
#include "core/import/gis/picture.h"
#include "core/import/terrain/contour_tree.h"
#include "core/import/terrain/land_source.h"
#include "core/terrain/regions.h"
#include "core/terrain/relax.h"

namespace citygen {
namespace {

constexpr int kMostSamplesAcross = 768;
// In pixels. A smaller space is a gap in thick ink, or the eye of a digit.
constexpr size_t kLeastSpace = 24;
// A low threshold keeps thin, anti-aliased lines whole.
constexpr double kFaintestInk = 1.0 / 3;
constexpr int kMostNestedLines = 1000;
constexpr int kMostIndexHeights = 100;

// The middle of a line, between two pixels.
struct Crossing {
  Vec2 at;
  ContourTree::Line line;
};

struct Tracing {
  int32_t spaces = 0;
  int32_t widest = 0;
  std::vector<Crossing> crossings;
};

// Lines often stop just short of the picture's edge, or there is a margin; either would join all
// the spaces into one. So only the rectangle that the ink reaches across is looked at.
void InkTheMargin(Marks& ink) {
  constexpr double kShortfall = 2;
  Box inked;
  for (size_t i = 0; i < ink.set.size(); ++i) {
    if (ink.set[i]) inked.Add(ink.Position(i));
  }
  const Box page = {{}, ink.Position(ink.set.size() - 1)};
  // An island has open space all round it, which is not a margin.
  const double margin = 0.01 * Length(page.size());
  const Box inner = page.Grown(-margin);
  const Box open = {{inked.min.x < inner.min.x ? inked.min.x + kShortfall : 0,
                     inked.min.y < inner.min.y ? inked.min.y + kShortfall : 0},
                    {inked.max.x > inner.max.x ? inked.max.x - kShortfall : page.max.x,
                     inked.max.y > inner.max.y ? inked.max.y - kShortfall : page.max.y}};
  for (size_t i = 0; i < ink.set.size(); ++i) {
    if (!open.Contains(ink.Position(i))) ink.set[i] = true;
  }
}

Tracing Trace(const Picture& picture) {
  Marks ink = FindInk(picture, kFaintestInk);
  if (std::ranges::count(ink.set, true) == 0) return {};
  InkTheMargin(ink);
  Regions regions = FindRegions(ink.Inverted());
  for (size_t i = 0; i < ink.set.size(); ++i) {
    if (!ink.set[i] && regions.sizes[regions.labels[i]] < kLeastSpace) ink.set[i] = true;
  }
  const Marks paper = ink.Inverted();
  regions = FindRegions(paper);
  Tracing tracing = {static_cast<int32_t>(regions.sizes.size())};
  if (tracing.spaces == 0) return tracing;

  std::vector<int32_t> nearest = FindNearest(ink);
  double widest = 0;
  for (size_t i = 0; i < nearest.size(); ++i) {
    const double room = LengthSquared(ink.Position(i) - ink.Position(nearest[i]));
    if (room > widest) std::tie(widest, tracing.widest) = std::pair(room, regions.labels[i]);
  }
  nearest = FindNearest(paper);
  const auto compare = [&](size_t i, size_t other, Vec2 half_way) {
    const int32_t a = regions.labels[nearest[i]];
    const int32_t b = regions.labels[nearest[other]];
    if (a != b) tracing.crossings.push_back({ink.Position(i) + half_way, std::minmax(a, b)});
  };
  for (size_t i = 0; i < nearest.size(); ++i) {
    if ((i + 1) % ink.width != 0) compare(i, i + 1, {0.5, 0});
    if (i + ink.width < nearest.size()) compare(i, i + ink.width, {0, 0.5});
  }
  return tracing;
}

class ContourDrawing final : public LandSource {
 public:
  ContourDrawing(const v1::ContourDrawing& spec, Picture picture)
      : spec_(spec), picture_(std::move(picture)) {}

  TerrainSurvey Survey() const override { return {std::nullopt, Extent()}; }
  bool is_large() const override { return false; }

  // All of it is read, whatever the part: a line's height depends on the lines far from it.
  absl::StatusOr<Field> Read(const std::optional<Box>&, double water_level) const override {
    const Tracing tracing = Trace(picture_);
    if (tracing.spaces < 2) {
      return FileFault(spec_.file(),
                       "no contour lines were found. They must stand out from a plain background, "
                       "and each must close or reach the edge");
    }
    ASSIGN_OR_RETURN(const std::vector<double> floors, FindFloors(tracing));
    const double pixel = spec_.size() / picture_.width;
    const double shrink = 1.0 * std::max(picture_.width, picture_.height) / kMostSamplesAcross;
    Field field = Field::Over(Extent(), pixel * std::max(1.0, shrink), kVoid);
    std::vector<int> counts(field.grid.values.size());
    for (const auto& [at, line] : tracing.crossings) {
      const Vec2 sample = field.ToGrid(
          {Extent().min.x + (at.x + 0.5) * pixel, Extent().max.y - (at.y + 0.5) * pixel});
      const size_t i =
          field.grid.Index(std::clamp<int>(std::lround(sample.x), 0, field.grid.width - 1),
                           std::clamp<int>(std::lround(sample.y), 0, field.grid.height - 1));
      const double height = (floors[line.first] + floors[line.second] + spec_.interval()) / 2;
      float& mean = field.grid.values[i];
      mean = static_cast<float>(++counts[i] == 1 ? height : Lerp(mean, height, 1.0 / counts[i]));
    }
    FillBetweenContours(field.grid, static_cast<float>(spec_.interval()));
    Flood(field.grid, water_level);
    return field;
  }

 private:
  Box Extent() const {
    const Vec2 half = Vec2{1, 1.0 * picture_.height / picture_.width} * (spec_.size() / 2);
    return {-half, half};
  }

  // The least height of each space.
  absl::StatusOr<std::vector<double>> FindFloors(const Tracing& tracing) const {
    std::map<ContourTree::Line, int64_t> lengths;
    for (const Crossing& crossing : tracing.crossings) ++lengths[crossing.line];
    const ContourTree tree(tracing.spaces, lengths, tracing.widest);
    if (tree.depth() > kMostNestedLines) {
      return FileFault(spec_.file(), "it has too many lines to be a drawing of contours");
    }
    const double base = spec_.index_heights().empty() ? 0 : spec_.index_heights(0).height();
    std::map<ContourTree::Line, int> known;
    for (const v1::IndexHeight& index : spec_.index_heights()) {
      const double steps = (index.height() - base) / spec_.interval();
      const auto level = static_cast<int>(std::lround(steps));
      if (std::abs(steps - level) > 0.01) return IndexFault("they must be whole intervals apart");
      const Vec2 pixel = {index.column(), index.row()};
      if (pixel.x > picture_.width || pixel.y > picture_.height) {
        return IndexFault(Text("the picture is only ", picture_.width, " by ", picture_.height));
      }
      const Crossing& nearest = std::ranges::min(tracing.crossings, {}, [&](const Crossing& c) {
        return tree.Has(c.line) ? LengthSquared(c.at - pixel) : kInfinity;
      });
      if (known.try_emplace(nearest.line, level).first->second != level) {
        return IndexFault("two of them differ, but are on one line");
      }
    }
    const std::optional<std::vector<int>> levels = tree.Levels(known);
    if (!levels)
      return IndexFault("they do not fit --interval and the number of lines between them");
    std::vector<double> floors;
    for (const int level : *levels) floors.push_back(base + level * spec_.interval());
    return floors;
  }

  static absl::Status IndexFault(std::string_view fault) {
    return absl::InvalidArgumentError(
        Text("terrain.contourDrawing.indexHeights (--index-height): ", fault));
  }

  const v1::ContourDrawing& spec_;
  Picture picture_;
};

}  // namespace

OpenedLand OpenContourDrawing(const v1::ContourDrawing& spec, const AssetSource& assets) {
  if (!spec.has_size() || !spec.has_interval()) {
    return FileFault(spec.file(),
                     "a picture of contours has no scale. Give its width with --terrain-size, and "
                     "the height between lines with --interval (terrain.contourDrawing.size and "
                     ".interval)");
  }
  if (spec.index_heights_size() > kMostIndexHeights) {
    return absl::InvalidArgumentError("terrain.contourDrawing.indexHeights: at most 100");
  }
  ASSIGN_OR_RETURN(Picture picture, ReadPicture(spec.file(), assets));
  return std::make_unique<ContourDrawing>(spec, std::move(picture));
}

}  // namespace citygen
