// A map with north up, one unit to a metre, and a named group for each kind of thing.

#include "core/formats/export_job.h"

namespace citygen {
namespace {

constexpr int kMapDecimals = 2;
constexpr double kPixels = 1600;  // Along the longer side.

struct Storeys {
  std::string_view name;
  double below;  // Metres.
  std::string_view fill;
};
constexpr Storeys kStoreys[] = {{"low", 12, "#c4ab93"},
                                {"middle", 30, "#a98a72"},
                                {"high", 70, "#826552"},
                                {"towers", kInfinity, "#54413a"}};

class Map {
 public:
  Map(const ExportJob& job, const Box& frame) : out(job.files, job.name), frame_(frame) {
    const Vec2 size = frame.size();
    const Vec2 pixels = size * (kPixels / std::max(size.x, size.y));
    const Decimal width = {size.x, kMapDecimals};
    const Decimal height = {size.y, kMapDecimals};
    out.Add(R"(<svg xmlns="http://www.w3.org/2000/svg" width=")", Decimal{pixels.x, 0},
            R"(" height=")", Decimal{pixels.y, 0}, R"(" viewBox="0 0 )", width, " ", height,
            R"(" fill-rule="evenodd" stroke-linejoin="round">)", "\n<title>City map</title>\n",
            R"(<rect id="land" width=")", width, R"(" height=")", height, R"(" fill="#dfe7cf"/>)",
            "\n");
  }

  void Open(std::string_view id, std::string_view style) {
    out.Add(R"(<g id=")", id, R"(" )", style, ">\n");
  }
  void Close() { out.Add("</g>\n"); }

  void AddArea(std::span<const Ring> rings, std::span<const Ring> more = {},
               std::string_view attributes = {}) {
    out.Add("<path", attributes, R"( d=")");
    for (const std::span<const Ring> some : {rings, more}) {
      for (const Ring& ring : some) {
        for (const Vec2& p : ring) AddPoint(p, &p == ring.data());
        out.Add("Z");
      }
    }
    out.Add("\"/>\n");
  }

  void AddStreet(const Plan::Street& street, double extra_width = 0) {
    out.Add(R"(<path stroke-width=")", Decimal{street.width + extra_width, kMapDecimals},
            R"(" d=")");
    for (const Vec3& p : street.points) AddPoint(p.xy(), &p == street.points.data());
    out.Add("\"/>\n");
  }

  void AddScaleBar() {
    const Vec2 size = frame_.size();
    double length = 1;
    for (int i = 0; length * 12 < size.x; ++i) length *= i % 3 == 1 ? 2.5 : 2;
    const double unit = std::max(size.x, size.y) / 100;
    const Decimal y = {size.y - unit, kMapDecimals};
    out.Add(R"(<g id="scale"><path stroke="#333" stroke-width=")", Decimal{unit / 4, kMapDecimals},
            R"(" d="M)", Decimal{unit, kMapDecimals}, " ", y, "h", Decimal{length, 0},
            R"("/><text fill="#333" font-family="sans-serif" font-size=")",
            Decimal{unit * 1.2, kMapDecimals}, R"(" x=")",
            Decimal{1.5 * unit + length, kMapDecimals}, R"(" y=")",
            Decimal{y.value + 0.4 * unit, kMapDecimals}, R"(">)", Decimal{length, 0},
            " m</text></g>\n");
  }

  TextFile out;

 private:
  void AddPoint(Vec2 p, bool first) {
    out.Add(first ? "M" : " ", Decimal{p.x - frame_.min.x, kMapDecimals}, " ",
            Decimal{frame_.max.y - p.y, kMapDecimals});
  }

  Box frame_;
};

Box Frame(const Plan& plan) {
  Box box;
  for (const Plan::Street& street : plan.streets) {
    for (const Vec3& p : street.points) box.Add(p.xy());
  }
  for (const Plan::Cell& cell : plan.cells) box.Add(Bounds(cell.polygon[0]));
  if (box.empty()) box.Add(Vec2{});
  return box.Grown(30 + 0.035 * std::max(box.size().x, box.size().y));
}

void AddStreets(const Plan& plan, Map& map) {
  const auto add = [&](std::string_view id, std::string_view style, double extra, auto chosen) {
    map.Open(id, Text(R"(fill="none" )", style));
    for (const Plan::Street& street : plan.streets) {
      if (chosen(street)) map.AddStreet(street, extra);
    }
    map.Close();
  };
  add("kerbs", R"(stroke="#b9b4a8" stroke-linecap="round")", 1.5, [](auto&) { return true; });
  add("bridges", R"(stroke="#444")", 5, [](auto& street) { return street.bridge; });
  add("streets", R"(stroke="#fff" stroke-linecap="round")", 0,
      [](auto& street) { return !street.primary; });
  add("primary-roads", R"(stroke="#f7cf7d" stroke-linecap="round")", 0,
      [](auto& street) { return street.primary; });
}

}  // namespace

absl::Status WriteSvg(const ExportJob& job) {
  const Plan plan = job.build.CityPlan();
  Map map(job, Frame(plan));
  map.Open("water", R"(fill="#a5cbe6" stroke="#a5cbe6" stroke-width="1")");
  for (const Polygon& water : plan.water) map.AddArea(water);
  map.Close();
  map.Open("blocks", R"(fill="#cfdfb8")");
  for (const Plan::Block& block : plan.blocks) map.AddArea(block.polygon);
  map.Close();
  for (const bool built : {false, true}) {
    map.Open(built ? "lots" : "greens",
             built ? R"(fill="#efeadf" stroke="#d9d2c2" stroke-width="0.3")" : R"(fill="#bfd9a3")");
    for (const Plan::Lot& lot : plan.lots) {
      if (lot.built == built) map.AddArea({&lot.ring, 1}, lot.more_rings);
    }
    map.Close();
  }
  AddStreets(plan, map);

  map.Open("buildings", R"(stroke="#efeadf" stroke-width="0.3")");
  double least = -kInfinity;
  for (const Storeys& storeys : kStoreys) {
    map.Open(storeys.name, Text(R"(fill=")", storeys.fill, "\""));
    for (const Plan::Building& building : plan.buildings) {
      if (building.height < least || building.height >= storeys.below) continue;
      map.AddArea({&building.footprint, 1}, building.more_rings,
                  Text(R"( id="building_)", building.id, "\""));
    }
    map.Close();
    least = storeys.below;
  }
  map.Close();
  map.AddScaleBar();
  map.out.Add("</svg>\n");
  return map.out.Close();
}

}  // namespace citygen
