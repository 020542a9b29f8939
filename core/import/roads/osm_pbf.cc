#include <osmium/io/pbf_input.hpp>
#include <osmium/osm/node.hpp>
#include <osmium/osm/relation.hpp>
#include <osmium/osm/way.hpp>

#include "core/base/status_macros.h"
#include "core/import/files/plain_text.h"
#include "core/import/roads/osm_scan.h"

namespace citygen {
namespace {

std::optional<Vec2> PbfPlace(osmium::Location place) {
  return place.valid() ? std::optional(Vec2{place.lon(), place.lat()}) : std::nullopt;
}

void CopyObject(const osmium::OSMObject& from, OsmObject& to) {
  to.id = from.id();
  to.version = from.version();
  to.deleted = !from.visible();
  for (const osmium::Tag& tag : from.tags()) to.tags.emplace_back(tag.key(), tag.value());
  if (to.kind == OsmObject::Kind::kNode) {
    to.place = PbfPlace(static_cast<const osmium::Node&>(from).location());
  } else if (to.kind == OsmObject::Kind::kWay) {
    for (const osmium::NodeRef& node : static_cast<const osmium::Way&>(from).nodes())
      to.points.push_back({node.ref(), PbfPlace(node.location())});
  } else {
    for (const auto& member : static_cast<const osmium::Relation&>(from).members()) {
      to.members.push_back({static_cast<OsmObject::Kind>(item_type_to_nwr_index(member.type())),
                            member.ref(), member.role()});
    }
  }
}

}  // namespace

absl::StatusOr<std::string> ScanOsmPbf(std::string_view bytes, OsmObject::Kind kind,
                                       OsmVisitor visit) try {
  // Not the library's own pool, which would outlive the call.
  osmium::thread::Pool pool(1);
  const osmium::item_type type = osmium::nwr_index_to_item_type(static_cast<unsigned>(kind));
  osmium::io::Reader reader(osmium::io::File(bytes.data(), bytes.size(), "pbf"),
                            osmium::osm_entity_bits::from_item_type(type), pool);
  OsmObject object;
  while (const osmium::memory::Buffer buffer = reader.read()) {
    for (const osmium::OSMObject& own : buffer.select<osmium::OSMObject>()) {
      if (own.type() != type) continue;
      object.Reset(kind);
      CopyObject(own, object);
      RETURN_IF_ERROR(visit(object));
    }
  }
  reader.close();
  return "";
} catch (const std::exception& error) {
  const std::string reason = OneLine(error.what());
  if (reason.find("not supported") == std::string::npos) return DamagedMap(reason);
  return absl::InvalidArgumentError("it uses a part of the PBF format that is not read (" + reason +
                                    "); convert it with `osmium cat FILE -o out.osm.pbf`");
}

}  // namespace citygen
