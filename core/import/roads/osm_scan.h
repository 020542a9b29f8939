// The objects of an OpenStreetMap file, one at a time and with all their tags, whatever its format.
// Errors do not name the file.

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/geometry/vec.h"
#include "core/import/files/file_format.h"

namespace citygen {

struct OsmObject {
  enum class Kind { kNode, kWay, kRelation };

  // Some files give a place wherever they name a node, and Overpass may give only that.
  struct Point {
    std::optional<int64_t> node;
    std::optional<Vec2> place;  // Longitude and latitude, to 1e-7 degrees.

    friend bool operator==(const Point&, const Point&) = default;
  };
  struct Member {
    Kind kind;
    int64_t id;
    std::string role;
    std::vector<Point> points;  // Only if the file gives them here.
  };

  // Empty if it has none. The key's letter case does not matter.
  std::string_view tag(std::string_view key) const;

  // Makes it a blank one, and keeps its memory.
  void Reset(Kind new_kind);

  Kind kind = Kind::kNode;
  int64_t id = 0;
  int64_t version = 0;
  bool deleted = false;  // In an editor, or in the map's history.
  std::vector<std::pair<std::string, std::string>> tags;
  std::optional<Vec2> place;    // Of a node.
  std::vector<Point> points;    // Of a way.
  std::vector<Member> members;  // Of a relation.
};

// An error ends the scan.
using OsmVisitor = absl::FunctionRef<absl::Status(const OsmObject&)>;

// Visits the objects of one kind, in the file's order. Returns the remark that Overpass adds to an
// answer that it could not finish, or nothing.
absl::StatusOr<std::string> ScanOsm(std::string_view bytes, FileFormat::Id format,
                                    OsmObject::Kind kind, OsmVisitor visit);

// For ScanOsm. Text is UTF-8, and XML has no declaration.
absl::StatusOr<std::string> ScanOsmXml(std::string_view text, OsmObject::Kind kind,
                                       OsmVisitor visit);
absl::StatusOr<std::string> ScanOsmJson(std::string_view text, OsmObject::Kind kind,
                                        OsmVisitor visit);
absl::StatusOr<std::string> ScanOsmPbf(std::string_view bytes, OsmObject::Kind kind,
                                       OsmVisitor visit);

std::optional<OsmObject::Kind> OsmKindNamed(std::string_view name);
absl::Status DamagedMap(std::string_view detail);

}  // namespace citygen
