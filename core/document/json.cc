#include "core/document/json.h"

#include <google/protobuf/message.h>
#include <google/protobuf/util/json_util.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/document/fields.h"

// Protobuf's own parser does the reading. It explains little, so the text is first checked against
// the message's type here, where the path of each value is known.

namespace citygen {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using Json = nlohmann::json;

constexpr int kMaxDepth = 32;

absl::Status Expected(const std::string& path, const std::string& what, const Json& value) {
  const std::string found = value.is_string()       ? Quote(value.get_ref<const std::string&>())
                            : value.is_structured() ? absl::StrCat("an ", value.type_name())
                                                    : value.dump();
  return absl::InvalidArgumentError(
      absl::StrCat(path, path.empty() ? "" : ": ", "expected ", what, ", not ", found));
}

absl::Status Repeated(const std::string& path) {
  return absl::InvalidArgumentError(absl::StrCat(path, ": it is given twice; keep one"));
}

// Of two members with one name, a parser keeps only the last. `text` has passed CheckObject.
absl::Status CheckNoRepeats(const std::string& text) {
  struct Level {
    std::set<std::string> keys;
    std::string key;  // The latest, in an object.
    int index = -1;   // The latest, in a list.
  };
  std::vector<Level> open;
  absl::Status status;
  const auto follow = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    using Event = Json::parse_event_t;
    // Anything so deep lies in a member that is repeated further up.
    if (event == Event::object_end || event == Event::array_end || depth > 4 * kMaxDepth)
      return false;
    open.resize(depth);
    if (event != Event::key) {
      if (depth > 0) ++open.back().index;
      return event != Event::value;  // Nothing is kept.
    }
    open.back().key = parsed;
    if (open.back().keys.insert(parsed).second || !status.ok()) return true;
    std::string path;
    for (const Level& level : open) {
      path = level.keys.empty() ? absl::StrCat(path, "[", level.index, "]")
                                : JoinPath(path, level.key);
    }
    status = Repeated(path);
    return true;
  };
  std::ignore = Json::parse(text, follow, /*allow_exceptions=*/false, /*ignore_comments=*/true);
  return status;
}

bool ReadNumber(const Json& value, double& number) {
  if (value.is_string()) return absl::SimpleAtod(value.get_ref<const std::string&>(), &number);
  if (value.is_number()) number = value.get<double>();
  return value.is_number();
}

absl::Status CheckWhole(const Json& value, const std::string& path, double min, double max) {
  double number = 0;
  if (ReadNumber(value, number) && number == std::floor(number) && number >= min && number <= max) {
    return absl::OkStatus();
  }
  return Expected(path, min == 0 ? "a whole number from 0" : "a whole number", value);
}

absl::Status SpellOut(const google::protobuf::EnumDescriptor& type, const std::string& path,
                      Json& value) {
  if (value.is_number_integer()) return absl::OkStatus();
  std::string name = value.is_string() ? value.get<std::string>() : "";
  std::ranges::replace(name, '-', '_');
  for (int i = 0; i < type.value_count(); ++i) {
    if (absl::EqualsIgnoreCase(name, type.value(i)->name()) ||
        absl::EqualsIgnoreCase(name, ShortName(*type.value(i)))) {
      value = type.value(i)->name();
      return absl::OkStatus();
    }
  }
  return Expected(path, absl::StrCat("one of ", ListChoices(type)), value);
}

absl::Status CheckObject(const Descriptor& type, const std::string& path, int depth, Json& object);

absl::Status CheckValue(const FieldDescriptor& field, const std::string& path, int depth,
                        Json& value) {
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return CheckObject(*field.message_type(), path, depth + 1, value);
    case FieldDescriptor::CPPTYPE_ENUM:
      return SpellOut(*field.enum_type(), path, value);
    case FieldDescriptor::CPPTYPE_STRING:
      return value.is_string() ? absl::OkStatus() : Expected(path, "text in quotes", value);
    case FieldDescriptor::CPPTYPE_BOOL:
      return value.is_boolean() ? absl::OkStatus() : Expected(path, "true or false", value);
    case FieldDescriptor::CPPTYPE_DOUBLE:
    case FieldDescriptor::CPPTYPE_FLOAT: {
      double number = 0;
      if (!ReadNumber(value, number)) return Expected(path, "a number", value);
      if (!std::isfinite(number)) return Expected(path, "a finite number", value);
      value = number;
      return absl::OkStatus();
    }
    case FieldDescriptor::CPPTYPE_UINT32:
      return CheckWhole(value, path, 0, 0x1p32 - 1);
    case FieldDescriptor::CPPTYPE_UINT64:
      return CheckWhole(value, path, 0, 0x1p64);
    default:
      return CheckWhole(value, path, -0x1p63, 0x1p63);
  }
}

absl::Status CheckField(const FieldDescriptor& field, const std::string& path, int depth,
                        Json& value) {
  if (!field.is_repeated()) return CheckValue(field, path, depth, value);
  if (field.is_map() ? !value.is_object() : !value.is_array()) {
    return Expected(path, field.is_map() ? "an object" : "a list", value);
  }
  const FieldDescriptor& element = field.is_map() ? *field.message_type()->map_value() : field;
  int index = 0;
  for (Json& item : value) {
    RETURN_IF_ERROR(CheckValue(element, absl::StrCat(path, "[", index++, "]"), depth, item));
  }
  return absl::OkStatus();
}

absl::Status CheckObject(const Descriptor& type, const std::string& path, int depth, Json& object) {
  if (depth > kMaxDepth) return absl::InvalidArgumentError(absl::StrCat(path, ": nested too deep"));
  // Field masks and timestamps.
  if (type.file()->package() == "google.protobuf") {
    return object.is_string() ? absl::OkStatus() : Expected(path, "text in quotes", object);
  }
  if (!object.is_object()) return Expected(path, "an object", object);
  std::vector<const FieldDescriptor*> chosen(type.oneof_decl_count());
  for (auto item = object.begin(); item != object.end(); ++item) {
    const FieldDescriptor* field = FindField(type, item.key());
    if (field == nullptr) return UnknownField(type, path, item.key());
    const std::string name = JoinPath(path, field->json_name());
    if (item.key() != field->name() && object.contains(field->name())) return Repeated(name);
    if (item->is_null()) continue;
    if (const auto* oneof = field->real_containing_oneof()) {
      if (const FieldDescriptor* rival = std::exchange(chosen[oneof->index()], field)) {
        return absl::InvalidArgumentError(
            absl::StrCat(name, ": cannot be set together with ", rival->json_name()));
      }
    }
    RETURN_IF_ERROR(CheckField(*field, name, depth, *item));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ParseJson(std::string_view bytes, google::protobuf::Message& message) {
  const std::string text = DecodeText(bytes);
  if (absl::StripAsciiWhitespace(text).empty()) {
    return absl::InvalidArgumentError("expected JSON, but the file is empty");
  }
  Json root;
  try {
    root = Json::parse(text, nullptr, /*allow_exceptions=*/true, /*ignore_comments=*/true);
  } catch (const Json::exception& error) {
    std::string reason = error.what();
    reason = reason.substr(reason.find("] ") + 2, 300);
    std::ranges::replace_if(
        reason, [](char c) { return !absl::ascii_isprint(c); }, '?');
    return absl::InvalidArgumentError(absl::StrCat(
        "not JSON: ", reason, absl::StrContains(reason, "UTF-8") ? " (save it as UTF-8)" : ""));
  }
  RETURN_IF_ERROR(CheckObject(*message.GetDescriptor(), "", 0, root));
  RETURN_IF_ERROR(CheckNoRepeats(text));
  message.Clear();
  const auto status = google::protobuf::util::JsonStringToMessage(root.dump(), &message);
  return status.ok() ? absl::OkStatus() : absl::InvalidArgumentError(status.message().ToString());
}

std::string ToJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.add_whitespace = true;
  std::string text;
  // Only a field mask or a timestamp that JSON cannot spell fails.
  if (!google::protobuf::util::MessageToJsonString(message, &text, options).ok()) return "";
  return text;
}

}  // namespace citygen
