#include "core/formats/antimeridian.h"
#include "core/formats/export_job.h"

namespace citygen {
namespace {

// Lattice points come out exactly, so that polygons that were valid stay so.
constexpr int kPlanDecimals = 10;
// A hundredth of a millimetre.
constexpr int kDegreeDecimals = 10;
constexpr int kHeightDecimals = 3;

constexpr std::string_view kUnplacedCrs = R"(LOCAL_CS["Citygen plan",UNIT["metre",1]])";

class GeoJson {
 public:
  explicit GeoJson(const ExportJob& job) : out_(job.files, job.name) {
    if (job.projection && !job.options.local()) projection_ = &*job.projection;
    out_.Add(R"({"type":"FeatureCollection","name":"city",)");
    // Without this, GIS tools would take metres for degrees.
    if (projection_ == nullptr) {
      const std::string crs = job.projection ? job.projection->ProjString() : Text(kUnplacedCrs);
      out_.Add(R"("crs":{"type":"name","properties":{"name":)", JsonString{crs}, "}},");
    }
    out_.Add(R"("features":[)");
  }

  template <typename... Properties>
  void Open(std::string_view kind, const Properties&... properties) {
    out_.Add(std::exchange(first_, false) ? "\n" : ",\n",
             R"({"type":"Feature","properties":{"kind":)", JsonString{kind}, properties...,
             R"(},"geometry":)");
    feature_ = Key().WithBytes(kind);
  }

  void CloseWithLine(std::span<const Vec3> points) {
    std::vector<std::vector<Vec3>> lines(1);
    for (const Vec3& p : points) {
      feature_ = feature_.With(p.xy());
      lines[0].push_back(At(Placed(p.xy()), p.z));
    }
    if (projection_ != nullptr) lines = CutAtAntimeridian(lines[0]);
    CloseWithParts("LineString", lines, [&](const std::vector<Vec3>& line) {
      AddList(line, [&](Vec3 p) { AddPosition(p.xy(), ",", Decimal{p.z, kHeightDecimals}); });
    });
  }

  void CloseWithPolygon(std::span<const Ring> rings) { CloseWithArea(rings[0], rings.subspan(1)); }

  // Each of `more` is a hole in the outline before it, or another outline.
  void CloseWithArea(const Ring& outline, std::span<const Ring> more) {
    std::vector<Polygon> area;
    const auto add = [&](const Ring& ring) {
      if (area.empty() || Area(ring) > 0) area.emplace_back();
      Ring& placed = area.back().emplace_back();
      for (const Vec2 p : ring) {
        feature_ = feature_.With(p);
        placed.push_back(Placed(p));
      }
      feature_ = feature_.With(ring.front());
    };
    add(outline);
    std::ranges::for_each(more, add);
    if (projection_ != nullptr) area = CutAtAntimeridian(std::move(area));
    for (Polygon& polygon : area) {
      for (Ring& ring : polygon) ring.push_back(ring.front());
    }
    CloseWithParts("Polygon", area, [&](const Polygon& polygon) {
      AddList(polygon, [&](const Ring& ring) { AddList(ring, [&](Vec2 p) { AddPosition(p); }); });
    });
  }

  absl::Status Finish() {
    out_.Add("\n]}\n");
    return out_.Close();
  }

 private:
  template <typename Element, typename Add>
  void AddList(const std::vector<Element>& elements, Add add) {
    out_.Add("[");
    for (const Element& element : elements) {
      if (&element != elements.data()) out_.Add(",");
      add(element);
    }
    out_.Add("]");
  }

  // Ids of different kinds can be equal, so each feature has a number of its own as well. It comes
  // from the feature's kind and shape, and so is the same in every window.
  template <typename Part, typename Add>
  void CloseWithParts(std::string_view type, const std::vector<Part>& parts, Add add) {
    out_.Add(R"({"type":")", parts.size() == 1 ? "" : "Multi", type, R"(","coordinates":)");
    parts.size() == 1 ? add(parts[0]) : AddList(parts, add);
    out_.Add(R"(},"id":)", feature_.value() >> 11, "}");
  }

  template <typename... More>
  void AddPosition(Vec2 p, const More&... more) {
    const int decimals = projection_ == nullptr ? kPlanDecimals : kDegreeDecimals;
    out_.Add("[", Decimal{p.x, decimals}, ",", Decimal{p.y, decimals}, more..., "]");
  }

  // Longitudes run on past the 180th meridian.
  Vec2 Placed(Vec2 p) const {
    if (projection_ == nullptr) return p;
    const LonLat place = projection_->ToLonLat(p);
    return {place.lon - 360 * std::round((place.lon - projection_->origin().lon) / 360), place.lat};
  }

  TextFile out_;
  const Projection* projection_ = nullptr;
  bool first_ = true;
  Key feature_;
};

}  // namespace

absl::Status WriteGeoJson(const ExportJob& job) {
  const Plan plan = job.build.CityPlan();
  GeoJson json(job);
  // From the bottom up, as a GIS draws them.
  for (const Plan::Cell& cell : plan.cells) {
    json.Open("cell", R"(,"id":)", Raw(cell.id), R"(,"preset":)", JsonString{cell.preset});
    json.CloseWithPolygon(cell.polygon);
  }
  for (const Polygon& water : plan.water) {
    json.Open("water");
    json.CloseWithPolygon(water);
  }
  for (const Plan::Block& block : plan.blocks) {
    json.Open("block", R"(,"cell":)", Raw(block.cell));
    json.CloseWithPolygon(block.polygon);
  }
  for (const Plan::Lot& lot : plan.lots) {
    json.Open("lot", R"(,"id":)", lot.id, R"(,"cell":)", Raw(lot.cell), R"(,"use":)",
              JsonString{lot.built ? "building" : "green"});
    json.CloseWithArea(lot.ring, lot.more_rings);
  }
  for (const Plan::Building& building : plan.buildings) {
    json.Open("building", R"(,"id":)", building.id, R"(,"lot":)", building.lot, R"(,"cell":)",
              Raw(building.cell), R"(,"base":)", Decimal{building.base, kHeightDecimals},
              R"(,"height":)", Decimal{building.height, kHeightDecimals},
              building.model.empty() ? "" : Text(R"(,"model":)", JsonString{building.model}));
    json.CloseWithArea(building.footprint, building.more_rings);
  }
  for (const Plan::Street& street : plan.streets) {
    json.Open("street", R"(,"class":)", JsonString{street.primary ? "primary" : "secondary"},
              R"(,"width":)", Decimal{street.width, kHeightDecimals}, R"(,"bridge":)",
              street.bridge ? "true" : "false", street.primary ? R"(,"road":)" : R"(,"cell":)",
              street.primary ? Raw(street.road) : Raw(street.cell));
    json.CloseWithLine(street.points);
  }
  return json.Finish();
}

}  // namespace citygen
