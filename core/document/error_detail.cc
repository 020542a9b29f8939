#include "core/document/error_detail.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/cord.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"

namespace citygen {
namespace {

constexpr size_t kMostIdsInDetail = 32;

void CopyIds(const std::vector<uint64_t>& ids, google::protobuf::RepeatedField<uint64_t>& list) {
  list.Add(ids.begin(), ids.begin() + std::min(ids.size(), kMostIdsInDetail));
}

// Takes a leading "a.b[2].c: " off `text`. The flag that sets the field may follow it, in brackets.
absl::string_view TakeFieldPath(absl::string_view& text) {
  const auto in_path = [](char c) {
    return absl::ascii_isalnum(c) || c == '.' || c == '[' || c == ']' || c == '_';
  };
  const absl::string_view path =
      text.substr(0, std::ranges::find_if_not(text, in_path) - text.begin());
  absl::string_view rest = text.substr(path.size());
  if (absl::ConsumePrefix(&rest, " (--")) rest.remove_prefix(rest.find(')') + 1);
  if (path.empty() || !absl::ConsumePrefix(&rest, ": ")) return "";
  text = rest;
  return path;
}

// Takes a leading "edits[3].moveNode." or "edits[3]: " off `text`.
std::optional<uint32_t> TakeEditIndex(absl::string_view& text) {
  uint32_t index = 0;
  if (!absl::ConsumePrefix(&text, "edits[") ||
      !absl::SimpleAtoi(text.substr(0, text.find(']')), &index)) {
    return std::nullopt;
  }
  text.remove_prefix(text.find(']') + 1);
  if (absl::ConsumePrefix(&text, ".")) {
    text.remove_prefix(std::min(text.find_first_of(".:"), text.size()));
  }
  if (!absl::ConsumePrefix(&text, ".")) absl::ConsumePrefix(&text, ": ");
  return index;
}

}  // namespace

absl::Status Concerning(const Concern& concern, absl::Status error) {
  v1::ErrorDetail detail;
  detail.set_reason(concern.reason);
  detail.set_name(concern.name);
  detail.set_description(concern.description);
  CopyIds(concern.nodes, *detail.mutable_node_ids());
  CopyIds(concern.roads, *detail.mutable_road_ids());
  CopyIds(concern.cells, *detail.mutable_cell_ids());
  if (concern.place) {
    detail.mutable_place()->set_x(concern.place->x);
    detail.mutable_place()->set_y(concern.place->y);
  }
  error.SetPayload(kErrorDetailType, absl::Cord(detail.SerializeAsString()));
  return error;
}

v1::ErrorDetail DetailOf(const absl::Status& error) {
  v1::ErrorDetail detail;
  if (const auto payload = error.GetPayload(kErrorDetailType)) {
    detail.ParseFromString(std::string(*payload));
  }
  absl::string_view text = error.message();
  if (const auto index = TakeEditIndex(text)) detail.set_edit_index(*index);
  if (detail.description().empty()) {
    detail.set_field(std::string(TakeFieldPath(text)));
    detail.set_description(std::string(text));
  }
  return detail;
}

}  // namespace citygen
