#include "core/document/validation.h"

#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "citygen/v1/city.pb.h"
#include "citygen/v1/options.pb.h"
#include "core/base/text.h"
#include "core/document/fields.h"
#include "core/document/presets.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

constexpr size_t kMaxTextBytes = 1000;
constexpr int kMaxParameterList = 256;

// The errors of the functions below start with what is left of the path, and each level puts its
// own name in front: no path is spelt out for a value that is in order.
absl::Status Fault(const std::string& what) { return absl::InvalidArgumentError(": " + what); }

absl::Status CheckNumber(const FieldDescriptor& field, double value) {
  const v1::ParamSpec& spec = field.options().GetExtension(v1::param);
  const bool coordinate = field.name() == "x" || field.name() == "y";
  const double limit = coordinate ? kMaxCoordinate : kInfinity;
  const double min = spec.has_min() ? spec.min() : -limit;
  const double max = spec.has_max() ? spec.max() : limit;
  if (std::isfinite(value) && value >= min && value <= max) return absl::OkStatus();
  if (!std::isfinite(max)) return Fault(absl::StrFormat("%g is not a finite number", value));
  const std::string unit = coordinate ? "m" : spec.unit();
  return Fault(absl::StrFormat("%.10g is outside the allowed range, %.10g to %.10g%s%s", value, min,
                               max, unit.empty() ? "" : " ", unit));
}

absl::Status CheckMessage(const Message& message);

// `index` is -1 for a field that is not a list.
absl::Status CheckValue(const Message& message, const FieldDescriptor* field, int index) {
  const auto& read = *message.GetReflection();
  const bool single = index < 0;
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return CheckMessage(single ? read.GetMessage(message, field)
                                 : read.GetRepeatedMessage(message, field, index));
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return CheckNumber(*field, single ? read.GetDouble(message, field)
                                        : read.GetRepeatedDouble(message, field, index));
    case FieldDescriptor::CPPTYPE_UINT32:
      return CheckNumber(*field, single ? read.GetUInt32(message, field)
                                        : read.GetRepeatedUInt32(message, field, index));
    case FieldDescriptor::CPPTYPE_ENUM: {
      const int value = single ? read.GetEnumValue(message, field)
                               : read.GetRepeatedEnumValue(message, field, index);
      if (value != 0 && field->enum_type()->FindValueByNumber(value)) return absl::OkStatus();
      return Fault(absl::StrCat("must be one of ", ListChoices(*field->enum_type())));
    }
    case FieldDescriptor::CPPTYPE_STRING: {
      const std::string text =
          single ? read.GetString(message, field) : read.GetRepeatedString(message, field, index);
      if (text.size() > kMaxTextBytes && field->type() == FieldDescriptor::TYPE_STRING) {
        return Fault(
            absl::StrFormat("%d bytes are more than the %d allowed", text.size(), kMaxTextBytes));
      }
      if (field->name() == "empty_lists" && FindList(*message.GetDescriptor(), text) == nullptr) {
        return Fault(Quote(text) + " is not the path of a list");
      }
      return field->name().ends_with("preset") ? CheckPresetName(text, "") : absl::OkStatus();
    }
    default:
      return absl::OkStatus();
  }
}

absl::Status CheckField(const Message& message, const FieldDescriptor* field) {
  const auto& read = *message.GetReflection();
  const bool is_parameter = field->options().HasExtension(v1::param);
  if (!field->is_repeated()) {
    // A number that cannot be absent is 0 when it is left out, and that may be out of range.
    const bool implied = is_parameter && !field->has_presence() &&
                         field->options().GetExtension(v1::param).has_min();
    return implied || read.HasField(message, field) ? CheckValue(message, field, -1)
                                                    : absl::OkStatus();
  }
  const int count = read.FieldSize(message, field);
  if (is_parameter && count > kMaxParameterList) {
    return Fault(
        absl::StrFormat("%d entries are more than the %d allowed", count, kMaxParameterList));
  }
  for (int i = 0; i < count; ++i) {
    if (const absl::Status status = CheckValue(message, field, i); !status.ok()) {
      return absl::InvalidArgumentError(absl::StrCat("[", i, "]", status.message()));
    }
  }
  return absl::OkStatus();
}

absl::Status CheckMessage(const Message& message) {
  if (!message.GetReflection()->GetUnknownFields(message).empty()) {
    return Fault("has a field that this version of Citygen does not know");
  }
  const auto* type = message.GetDescriptor();
  for (int i = 0; i < type->field_count(); ++i) {
    if (const absl::Status status = CheckField(message, type->field(i)); !status.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat(".", type->field(i)->json_name(), status.message()));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckRanges(const Message& message, std::string_view path) {
  const absl::Status status = CheckMessage(message);
  if (status.ok()) return absl::OkStatus();
  const std::string text = absl::StrCat(std::string(path), status.message());
  return absl::InvalidArgumentError(text.substr(text.find_first_not_of(".: ")));
}

}  // namespace citygen
