// The JSON of Overpass and of the OpenStreetMap API.

#include <nlohmann/json.hpp>
#include <osmium/osm/location.hpp>

#include "absl/strings/numbers.h"
#include "core/base/status_macros.h"
#include "core/import/files/plain_text.h"
#include "core/import/roads/osm_scan.h"

namespace citygen {
namespace {

using Json = nlohmann::json;

constexpr int kDeepestOsmJson = 32;

// Null if it is absent.
const Json& MemberOf(const Json& object, const char* name) {
  static const auto* none = new Json;
  for (auto member = object.begin(); object.is_object() && member != object.end(); ++member) {
    if (SameLetters(member.key(), name)) return *member;
  }
  return *none;
}

std::string TextOf(const Json& value) {
  return value.is_string() ? value.get<std::string>() : value.is_null() ? "" : value.dump();
}

// A script or a spreadsheet may have made text of a number, or given a whole one a point.
std::optional<double> NumberOf(const Json& value, double most) {
  double number = value.is_number() ? value.get<double>() : 0;
  const bool read = value.is_number() || absl::SimpleAtod(TextOf(value), &number);
  return read && std::abs(number) <= most ? std::optional(number) : std::nullopt;
}

std::optional<int64_t> WholeOf(const Json& value) {
  if (value.is_number_integer()) return value.get<int64_t>();
  const std::optional<double> number = NumberOf(value, 1e18);
  return number ? std::optional(static_cast<int64_t>(*number)) : std::nullopt;
}

std::optional<Vec2> JsonPlace(const Json& point) {
  const std::optional<double> lon = NumberOf(MemberOf(point, "lon"), 180);
  const std::optional<double> lat = NumberOf(MemberOf(point, "lat"), 90);
  if (!lon || !lat) return std::nullopt;
  const osmium::Location place(*lon, *lat);
  return Vec2{place.lon(), place.lat()};
}

void ReadPoints(const Json& element, std::vector<OsmObject::Point>& points) {
  for (const Json& node : MemberOf(element, "nodes")) points.push_back({WholeOf(node)});
  size_t next = 0;
  for (const Json& point : MemberOf(element, "geometry")) {
    if (next == points.size()) points.emplace_back();
    points[next++].place = JsonPlace(point);
  }
}

void ReadElement(const Json& element, OsmObject& object) {
  object.id = WholeOf(MemberOf(element, "id")).value_or(0);
  object.version = WholeOf(MemberOf(element, "version")).value_or(0);
  object.deleted = TextOf(MemberOf(element, "visible")) == "false";
  object.place = JsonPlace(element);
  for (const auto& tag : MemberOf(element, "tags").items())
    object.tags.emplace_back(tag.key(), TextOf(tag.value()));
  ReadPoints(element, object.points);
  for (const Json& part : MemberOf(element, "members")) {
    OsmObject::Member member = {
        OsmKindNamed(TextOf(MemberOf(part, "type"))).value_or(OsmObject::Kind::kWay),
        WholeOf(MemberOf(part, "ref")).value_or(0), TextOf(MemberOf(part, "role"))};
    ReadPoints(part, member.points);
    if (const std::optional<Vec2> place = JsonPlace(part))
      member.points.push_back({member.id, place});
    object.members.push_back(std::move(member));
  }
}

}  // namespace

absl::StatusOr<std::string> ScanOsmJson(std::string_view text, OsmObject::Kind kind,
                                        OsmVisitor visit) {
  OsmObject object;
  absl::Status status;
  // Each element is dropped once it has been visited, so the file is never held as a tree.
  const auto take = [&](int depth, Json::parse_event_t event, Json& value) {
    if (depth != 2 || event != Json::parse_event_t::object_end) return depth < kDeepestOsmJson;
    if (status.ok() && OsmKindNamed(TextOf(MemberOf(value, "type"))) == kind) {
      object.Reset(kind);
      ReadElement(value, object);
      status = visit(object);
    }
    return false;
  };
  try {
    const Json rest = Json::parse(text, take);
    RETURN_IF_ERROR(status);
    return TextOf(MemberOf(rest, "remark"));
  } catch (const Json::exception& error) {
    const std::string_view reason = error.what();
    return DamagedMap(reason.substr(reason.find(']') + 1));
  }
}

}  // namespace citygen
