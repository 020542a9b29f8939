// Contour lines as vectors: they are drawn into a grid, and the land between them is filled in.

#include <set>

#include "citygen/v1/terrain.pb.h"
#include "core/base/status_macros.h"
#include "core/geometry/polygon.h"
#include "core/import/gis/gdal_file.h"
#include "core/import/gis/vector_file.h"
#include "core/import/terrain/contour_heights.h"
#include "core/import/terrain/height_unit.h"
#include "core/import/terrain/land_source.h"
#include "core/terrain/relax.h"

namespace citygen {
namespace {

constexpr double kSamplesAcross = 768;
// Metres between samples, at least; and the most before a file is worth cropping.
constexpr double kFinestSpacing = 1;
constexpr double kCoarseSpacing = 8;

// Each sample that a line passes takes the line's height, or a mean of several, nearer ones first.
class LineCanvas {
 public:
  explicit LineCanvas(Field& field) : field_(field), weights_(field.grid.values.size()) {}

  void Draw(Vec3 a, Vec3 b) {
    const Box canvas = {{-0.5, -0.5}, {field_.grid.width - 0.51, field_.grid.height - 0.51}};
    const Vec2 from = field_.ToGrid(a.xy());
    const Vec2 to = field_.ToGrid(b.xy());
    if (!canvas.Meets(Box::Of(from, to))) return;
    // Only the stretch that can be on the canvas is walked.
    const double length = Distance(from, to);
    const double nearest = NearestFraction(from, to, canvas.centre()) * length;
    const double reach = Length(canvas.size());
    const double start = std::max(0.0, nearest - reach);
    const auto steps = static_cast<int>(2 * (std::min(length, nearest + reach) - start));
    for (int step = 0; step <= steps; ++step) {
      const double t = length > 0 ? (start + step / 2.0) / length : 0;
      const Vec2 at = Lerp(from, to, t);
      if (canvas.Contains(at)) Mark(at, Lerp(a.z, b.z, t));
    }
  }

 private:
  void Mark(Vec2 at, double height) {
    const Vec2 sample = {std::floor(at.x + 0.5), std::floor(at.y + 0.5)};
    const size_t i = field_.grid.Index(static_cast<int>(sample.x), static_cast<int>(sample.y));
    const double weight = 0.51 - LengthSquared(at - sample);
    float& value = field_.grid.values[i];
    weights_[i] += weight;
    value =
        static_cast<float>(std::isnan(value) ? height : Lerp(value, height, weight / weights_[i]));
  }

  Field& field_;
  std::vector<double> weights_;
};

class Contours final : public LandSource {
 public:
  Contours(const v1::Contours& spec, VectorFile file, int field,
           const std::optional<LonLat>& origin)
      : spec_(spec), survey_{origin, Box{}, file.shapeless} {
    survey_.note = file.note;
    std::optional<double> stated = MetresIn(spec.unit());
    if (!stated) stated = UnitOfField(file, field);
    if (!stated) stated = file.height_unit;
    if (!stated && FootOf(file.plan_unit) != v1::HEIGHT_UNIT_UNSPECIFIED)
      survey_.likely_unit = file.plan_unit;
    const double unit = stated.value_or(1);
    const Vec2 middle = file.Middle();
    if (file.placed && !origin) survey_.origin = LonLat{middle.x, middle.y};
    const Projection projection(survey_.origin.value_or(LonLat{}));
    for (VectorFile::Feature& feature : file.features) {
      const std::optional<double> height =
          field == kFromZ
              ? 0
              : HeightIn(feature.value(field), stated.value_or(survey_.likely_unit.value_or(1)));
      if (!height || *height == -9999) {
        ++survey_.left_out;
        continue;
      }
      for (std::vector<Vec3>& path : feature.paths) {
        for (Vec3& p : path) {
          p = At(file.placed ? projection.ToPlan({p.x, p.y}) : p.xy() - middle,
                 field == kFromZ ? std::clamp(p.z * unit, -kFarthestHeight, kFarthestHeight)
                                 : *height * unit);
          extent_.Add(p.xy());
        }
        levels_.insert(path[0].z);
        lines_.push_back(std::move(path));
      }
    }
    survey_.extent = extent_;
  }

  bool empty() const { return Overlap(extent_, extent_).empty(); }

  TerrainSurvey Survey() const override { return survey_; }
  bool is_large() const override { return Spacing(extent_) > kCoarseSpacing; }

  absl::StatusOr<Field> Read(const std::optional<Box>& part, double water_level) const override {
    const Box box = part ? Overlap(*part, extent_) : extent_;
    if (box.empty()) return MissesData(spec_.file());
    Field field = Field::Over(box, Spacing(box), kVoid);
    LineCanvas canvas(field);
    for (const std::vector<Vec3>& line : lines_) {
      for (size_t i = 0; i + 1 < line.size(); ++i) canvas.Draw(line[i], line[i + 1]);
    }
    if (!FillBetweenContours(field.grid, Interval())) return MissesData(spec_.file());
    Flood(field.grid, water_level);
    return field;
  }

 private:
  static double Spacing(const Box& box) {
    return std::max(kFinestSpacing, std::sqrt(box.size().x * box.size().y) / kSamplesAcross);
  }

  float Interval() const {
    if (levels_.size() < 2) return 0;
    return static_cast<float>((*levels_.rbegin() - *levels_.begin()) / (levels_.size() - 1.0));
  }

  const v1::Contours& spec_;
  TerrainSurvey survey_;
  Box extent_;
  std::vector<std::vector<Vec3>> lines_;
  std::set<double> levels_;
};

}  // namespace

OpenedLand OpenContours(const v1::Contours& spec, const std::optional<LonLat>& origin,
                        const AssetSource& assets) {
  const LayerWish wish = {spec.layer(),
                          "--contours-layer (terrain.contours.layer)",
                          false,
                          {"contour", "elev", "isohyp", "hoehe", "courbe", "curva"}};
  ASSIGN_OR_RETURN(VectorFile file, ReadVectorFile(spec.file(), assets, wish));
  if (file.features.empty()) return FileFault(spec.file(), "it has no lines");
  ASSIGN_OR_RETURN(const int field, FindHeightField(spec, file));
  auto contours = std::make_unique<Contours>(spec, std::move(file), field, origin);
  if (contours->empty()) {
    return FileFault(spec.file(), "no line of it has a height in that field (--elevation-field)");
  }
  return contours;
}

}  // namespace citygen
