// libosmium's reader of XML passes over what editors and Overpass add: deletions, remarks, and the
// points of members.

#include <expat.h>

#include <cstdlib>
#include <memory>
#include <osmium/osm/location.hpp>

#include "core/base/append.h"
#include "core/base/text.h"
#include "core/import/files/plain_text.h"
#include "core/import/roads/osm_scan.h"

namespace citygen {
namespace {

class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}

  // Empty if it is absent.
  const char* operator[](std::string_view name) const {
    for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
      if (SameLetters(pair[0], name)) return pair[1];
    }
    return "";
  }

  std::optional<int64_t> Number(std::string_view name) const {
    const char* text = (*this)[name];
    return *text == 0 ? std::nullopt : std::optional<int64_t>(std::strtoll(text, nullptr, 10));
  }

 private:
  const char** pairs_;
};

class OsmXmlScan {
 public:
  OsmXmlScan(OsmObject::Kind kind, OsmVisitor visit) : kind_(kind), visit_(visit) {
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* name, const char** pairs) {
          static_cast<OsmXmlScan*>(self)->Open(name, XmlAttributes(pairs));
        },
        [](void* self, const char*) { static_cast<OsmXmlScan*>(self)->Close(); });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int size) {
      auto& scan = *static_cast<OsmXmlScan*>(self);
      if (scan.inside_ == Inside::kRemark) scan.remark_.append(text, size);
    });
    XML_SetEntityDeclHandler(parser_.get(), [](void* self, auto...) {
      static_cast<OsmXmlScan*>(self)->Stop(
          absl::InvalidArgumentError("it declares XML entities, which are not read"));
    });
  }

  absl::StatusOr<std::string> Run(std::string_view text) {
    constexpr size_t kBlock = 1 << 20;
    do {
      const std::string_view block = text.substr(0, kBlock);
      text.remove_prefix(block.size());
      if (XML_Parse(parser_.get(), block.data(), static_cast<int>(block.size()), text.empty()) !=
          XML_STATUS_OK) {
        return status_.ok() ? AtLine(XML_ErrorString(XML_GetErrorCode(parser_.get()))) : status_;
      }
    } while (!text.empty());
    return remark_;
  }

 private:
  enum class Inside { kOther, kObject, kRemark };

  absl::Status AtLine(std::string_view fault) const {
    return DamagedMap(Text("line ", XML_GetCurrentLineNumber(parser_.get()), ": ", fault));
  }

  void Stop(const absl::Status& status) {
    status_.Update(status);
    if (!status.ok()) XML_StopParser(parser_.get(), XML_FALSE);
  }

  // Rounded as libosmium rounds, so that each format gives the same places.
  std::optional<Vec2> PlaceOf(const XmlAttributes& attributes) {
    const char* lon = attributes["lon"];
    const char* lat = attributes["lat"];
    if (*lon == 0 || *lat == 0) return std::nullopt;
    osmium::Location place;
    try {
      place.set_lon(lon).set_lat(lat);
    } catch (const osmium::invalid_location&) {
      Stop(AtLine(Text(Quote(lon), " and ", Quote(lat), " are not a longitude and a latitude")));
    }
    return place.valid() ? std::optional(Vec2{place.lon(), place.lat()}) : std::nullopt;
  }

  void Open(std::string_view name, const XmlAttributes& attributes) {
    if (++depth_ == 2) return OpenObject(name, attributes);
    if (inside_ != Inside::kObject) return;
    if (SameLetters(name, "tag")) {
      object_.tags.emplace_back(attributes["k"], attributes["v"]);
    } else if (SameLetters(name, "nd")) {
      (object_.members.empty() ? object_.points : object_.members.back().points)
          .push_back({attributes.Number("ref"), PlaceOf(attributes)});
    } else if (SameLetters(name, "member")) {
      object_.members.push_back({OsmKindNamed(attributes["type"]).value_or(OsmObject::Kind::kWay),
                                 attributes.Number("ref").value_or(0), attributes["role"]});
      if (const std::optional<Vec2> place = PlaceOf(attributes))
        object_.members.back().points.push_back({object_.members.back().id, place});
    }
  }

  void OpenObject(std::string_view name, const XmlAttributes& attributes) {
    if (SameLetters(name, "remark") || SameLetters(name, "error")) inside_ = Inside::kRemark;
    if (SameLetters(name, "action")) {
      Stop(absl::InvalidArgumentError(
          "it is Overpass's list of changes, not a map; ask again without [diff] or [adiff]"));
    }
    if (OsmKindNamed(name) != kind_) return;
    inside_ = Inside::kObject;
    object_.Reset(kind_);
    object_.id = attributes.Number("id").value_or(0);
    object_.version = attributes.Number("version").value_or(0);
    object_.deleted =
        SameLetters(attributes["action"], "delete") || SameLetters(attributes["visible"], "false");
    object_.place = PlaceOf(attributes);
  }

  void Close() {
    if (depth_-- == 2 && std::exchange(inside_, Inside::kOther) == Inside::kObject)
      Stop(visit_(object_));
  }

  OsmObject::Kind kind_;
  OsmVisitor visit_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate("UTF-8"),
                                                                       XML_ParserFree};
  int64_t depth_ = 0;
  Inside inside_ = Inside::kOther;
  OsmObject object_;
  std::string remark_;
  absl::Status status_;
};

}  // namespace

absl::StatusOr<std::string> ScanOsmXml(std::string_view text, OsmObject::Kind kind,
                                       OsmVisitor visit) {
  return OsmXmlScan(kind, visit).Run(text);
}

}  // namespace citygen
