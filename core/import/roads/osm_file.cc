#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>
#include <osmium/osm/node.hpp>
#include <osmium/osm/way.hpp>
#include <unordered_map>

#include "core/import/roads/road_file.h"

namespace citygen {
namespace {

constexpr size_t kMaxPoints = 5'000'000;

template <typename Object, typename Visit>
void ForEach(const osmium::io::File& file, Visit visit) {
  // Not the library's own pool, which would outlive the call.
  osmium::thread::Pool pool(1);
  osmium::io::Reader reader(file, osmium::osm_entity_bits::from_item_type(Object::itemtype), pool,
                            osmium::io::read_meta::no);
  while (const osmium::memory::Buffer buffer = reader.read()) {
    for (const Object& object : buffer.select<Object>()) visit(object);
  }
  reader.close();
}

RoadFile Read(const osmium::io::File& file, const std::set<std::string>& classes) {
  RoadFile roads;
  std::vector<std::pair<RoadFile::Way, std::vector<int64_t>>> ways;
  std::unordered_map<int64_t, osmium::Location> places;
  ForEach<osmium::Way>(file, [&](const osmium::Way& way) {
    const osmium::TagList& tags = way.tags();
    const char* road_class = tags["highway"];
    if (road_class == nullptr || !way.visible() || tags.has_tag("area", "yes")) return;
    if (!classes.contains(road_class)) {
      ++roads.left_out[road_class];
      return;
    }
    ways.push_back({{{},
                     road_class,
                     IsAffirmed(tags.get_value_by_key("tunnel", "")),
                     IsAffirmed(tags.get_value_by_key("bridge", ""))},
                    {}});
    for (const osmium::NodeRef& node : way.nodes()) {
      ways.back().second.push_back(node.ref());
      // Some files give the place with the way.
      places.try_emplace(node.ref(), node.location());
    }
    if (places.size() > kMaxPoints)
      throw std::length_error("it has over 5,000,000 points of road; cut a city out of it first");
  });
  ForEach<osmium::Node>(file, [&](const osmium::Node& node) {
    if (const auto place = places.find(node.id()); place != places.end())
      place->second = node.location();
  });
  for (auto& [way, ids] : ways) {
    const auto finish = [&roads](RoadFile::Way& part) {
      if (part.points.size() > 1) roads.ways.push_back(part);
      part.points.clear();
    };
    bool whole = true;
    for (const int64_t id : ids) {
      if (const osmium::Location place = places[id]; place.valid()) {
        way.points.push_back({place.lon(), place.lat()});
      } else {
        whole = false;
        finish(way);
      }
    }
    finish(way);
    roads.clipped += whole ? 0 : 1;
  }
  return roads;
}

}  // namespace

absl::StatusOr<RoadFile> ReadOsm(std::string_view bytes, const char* format,
                                 const std::set<std::string>& classes) {
  try {
    return Read(osmium::io::File(bytes.data(), bytes.size(), format), classes);
  } catch (const std::length_error& error) {
    return absl::ResourceExhaustedError(error.what());
  } catch (const std::exception& error) {
    const std::string reason = error.what();
    const bool bad_byte = reason.find("invalid token") != std::string::npos;
    return absl::InvalidArgumentError(
        std::string("it is cut short, damaged or not OpenStreetMap data") +
        (bad_byte ? " in UTF-8 (" : " (") + reason + ")");
  }
}

}  // namespace citygen
