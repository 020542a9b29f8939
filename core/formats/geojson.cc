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
    out_.Add(R"({"type":"LineString","coordinates":[)");
    for (const Vec3& p : points) {
      out_.Add(&p == points.data() ? "[" : ",[");
      AddPosition(p.xy());
      out_.Add(",", Decimal{p.z, kHeightDecimals}, "]");
    }
    Close("]}");
  }

  void CloseWithPolygon(std::span<const Ring> rings) { CloseWithArea(rings[0], rings.subspan(1)); }

  // Each of `more` is a hole in the outline before it, or another outline.
  void CloseWithArea(const Ring& outline, std::span<const Ring> more) {
    const auto is_outline = [](const Ring& ring) { return Area(ring) > 0; };
    const bool several = std::ranges::any_of(more, is_outline);
    out_.Add(several ? R"({"type":"MultiPolygon","coordinates":[[)"
                     : R"({"type":"Polygon","coordinates":[)");
    AddRing(outline);
    for (const Ring& ring : more) {
      out_.Add(is_outline(ring) ? "],[" : ",");
      AddRing(ring);
    }
    Close(several ? "]]}" : "]}");
  }

  absl::Status Finish() {
    out_.Add("\n]}\n");
    return out_.Close();
  }

 private:
  // Ids of different kinds can be equal, so each feature has a number of its own as well. It comes
  // from the feature's kind and shape, and so is the same in every window.
  void Close(std::string_view geometry) {
    out_.Add(geometry, R"(,"id":)", feature_.value() >> 11, "}");
  }

  void AddRing(const Ring& ring) {
    out_.Add("[[");
    for (const Vec2 p : ring) {
      AddPosition(p);
      out_.Add("],[");
    }
    AddPosition(ring.front());
    out_.Add("]]");
  }

  void AddPosition(Vec2 p) {
    feature_ = feature_.With(p);
    if (projection_ == nullptr) {
      out_.Add(Decimal{p.x, kPlanDecimals}, ",", Decimal{p.y, kPlanDecimals});
      return;
    }
    // A city on the 180th meridian stays in one piece.
    const LonLat place = projection_->ToLonLat(p);
    const double turns = std::round((place.lon - projection_->origin().lon) / 360);
    out_.Add(Decimal{place.lon - 360 * turns, kDegreeDecimals}, ",",
             Decimal{place.lat, kDegreeDecimals});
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
