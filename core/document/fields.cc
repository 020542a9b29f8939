#include "core/document/fields.h"

#include <google/protobuf/field_mask.pb.h>
#include <google/protobuf/util/message_differencer.h>

#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "citygen/v1/city.pb.h"
#include "core/base/text.h"

namespace citygen {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::util::MessageDifferencer;

// Whether the field is a message whose own fields change one by one.
bool IsGroup(const FieldDescriptor* field) {
  const auto* type = field->message_type();
  return type != nullptr && !field->is_repeated() && type != v1::AssetRef::descriptor() &&
         type != v1::Course::descriptor() && type != v1::Anchor::descriptor();
}

bool Has(const Message& message, const FieldDescriptor* field) {
  return message.GetReflection()->HasField(message, field);
}

const Message& Group(const Message& message, const FieldDescriptor* field) {
  return message.GetReflection()->GetMessage(message, field);
}

Message& MutableGroup(Message& message, const FieldDescriptor* field) {
  return *message.GetReflection()->MutableMessage(&message, field);
}

bool SameField(const Message& a, const Message& b, const FieldDescriptor* field) {
  return MessageDifferencer().CompareWithFields(a, b, {field}, {field});
}

void CopyField(const Message& from, const FieldDescriptor* field, Message& to) {
  const auto* reflection = to.GetReflection();
  reflection->ClearField(&to, field);
  if (!field->is_repeated() && !Has(from, field)) return;
  const std::unique_ptr<Message> copy(from.New());
  copy->CopyFrom(from);
  reflection->SwapFields(copy.get(), &to, {field});
}

// An empty group of parameters says nothing, unlike an empty `hills`, which is a choice.
void DropIfEmpty(Message& message, const FieldDescriptor* field) {
  if (field->real_containing_oneof() == nullptr && Group(message, field).ByteSizeLong() == 0) {
    message.GetReflection()->ClearField(&message, field);
  }
}

absl::Status UpdatePath(const Message& from, std::string_view names, std::string_view path,
                        Message& to) {
  const std::string_view name = names.substr(0, names.find('.'));
  const FieldDescriptor* field = FindField(*to.GetDescriptor(), name);
  if (field == nullptr) return UnknownField(*to.GetDescriptor(), path, name);
  if (name == names) {
    CopyField(from, field, to);
    return absl::OkStatus();
  }
  if (!IsGroup(field)) {
    return absl::InvalidArgumentError(
        absl::StrCat(std::string(path), ": ", Quote(name), " can be changed only as a whole"));
  }
  // Clearing a part of what neither has must not choose that member of a oneof.
  const std::unique_ptr<Message> scratch(Group(from, field).New());
  const bool absent = !Has(from, field) && !Has(to, field);
  absl::Status status = UpdatePath(Group(from, field), names.substr(name.size() + 1), path,
                                   absent ? *scratch : MutableGroup(to, field));
  DropIfEmpty(to, field);
  return status;
}

void CarryInto(const Message& from, const Message& to, std::string_view path, Message& target,
               std::vector<std::string>& clashes) {
  const auto* type = target.GetDescriptor();
  const std::unique_ptr<Message> original(target.New());
  original->CopyFrom(target);
  for (int i = 0; i < type->field_count(); ++i) {
    const FieldDescriptor* field = type->field(i);
    if (SameField(from, to, field)) continue;
    const std::string name = JoinPath(path, field->json_name());
    const auto* oneof = field->real_containing_oneof();
    const auto choice = [&](const Message& message) {
      return oneof ? message.GetReflection()->GetOneofFieldDescriptor(message, oneof) : field;
    };
    if (SameField(*original, from, field) && choice(*original) == choice(from)) {
      CopyField(to, field, target);
    } else if (IsGroup(field) && choice(from) == field && choice(to) == field &&
               choice(*original) == field) {
      CarryInto(Group(from, field), Group(to, field), name, MutableGroup(target, field), clashes);
      DropIfEmpty(target, field);
    } else if (!SameField(*original, to, field)) {
      clashes.push_back(name);
      CopyField(to, field, target);
    }
  }
}

}  // namespace

std::string JoinPath(std::string_view path, std::string_view name) {
  return std::string(path).append(path.empty() ? "" : ".").append(name);
}

const FieldDescriptor* FindField(const google::protobuf::Descriptor& type, std::string_view name) {
  for (int i = 0; i < type.field_count(); ++i) {
    if (type.field(i)->json_name() == name || type.field(i)->name() == name) return type.field(i);
  }
  return nullptr;
}

const FieldDescriptor* FindList(const google::protobuf::Descriptor& type, std::string_view path) {
  const std::string_view name = path.substr(0, path.find('.'));
  const FieldDescriptor* field = FindField(type, name);
  if (field == nullptr) return nullptr;
  if (name == path) return field->is_repeated() && name != "empty_lists" ? field : nullptr;
  return IsGroup(field) ? FindList(*field->message_type(), path.substr(name.size() + 1)) : nullptr;
}

absl::Status UnknownField(const google::protobuf::Descriptor& type, std::string_view path,
                          std::string_view name) {
  std::vector<std::string> names(type.field_count());
  for (int i = 0; i < type.field_count(); ++i) names[i] = type.field(i)->json_name();
  return absl::InvalidArgumentError(absl::StrCat(
      std::string(path), path.empty() ? "" : ": ", type.name(), " has no field ", Quote(name),
      names.empty() ? "" : absl::StrCat("; did you mean ", Quote(NearestName(name, names)), "?")));
}

std::string ShortName(const google::protobuf::EnumValueDescriptor& value) {
  const size_t prefix = value.type()->value(0)->name().rfind('_') + 1;
  return absl::AsciiStrToLower(value.name().substr(std::min(prefix, value.name().size())));
}

std::string ListChoices(const google::protobuf::EnumDescriptor& type) {
  std::string list;
  for (int i = 1; i < type.value_count(); ++i) {
    absl::StrAppend(&list, i > 1 ? ", " : "", ShortName(*type.value(i)));
  }
  return list;
}

bool Same(const Message& a, const Message& b) {
  return &a == &b || a.SerializeAsString() == b.SerializeAsString();
}

std::vector<std::string> Differences(const Message& a, const Message& b) {
  std::vector<std::string> names;
  for (int i = 0; i < a.GetDescriptor()->field_count(); ++i) {
    const FieldDescriptor* field = a.GetDescriptor()->field(i);
    if (!SameField(a, b, field)) names.push_back(field->json_name());
  }
  return names;
}

void Overlay(const Message& from, Message& to) {
  std::vector<const FieldDescriptor*> fields;
  const auto* reflection = from.GetReflection();
  reflection->ListFields(from, &fields);
  const std::unique_ptr<Message> plain(from.New());
  plain->CopyFrom(from);
  for (const FieldDescriptor* field : fields) {
    if (IsGroup(field)) {
      Overlay(Group(from, field), MutableGroup(to, field));
      reflection->ClearField(plain.get(), field);
    } else {
      reflection->ClearField(&to, field);
    }
  }
  to.MergeFrom(*plain);
}

absl::Status Update(const Message& from, const google::protobuf::FieldMask& mask,
                    std::string_view path, Message& to) {
  if (mask.paths().empty()) Overlay(from, to);
  for (const std::string& names : mask.paths()) {
    if (names == "*") {
      to.CopyFrom(from);
    } else if (absl::Status status = UpdatePath(from, names, path, to); !status.ok()) {
      return status;
    }
  }
  return absl::OkStatus();
}

std::vector<std::string> Carry(const Message& from, const Message& to, Message& target) {
  std::vector<std::string> clashes;
  CarryInto(from, to, "", target, clashes);
  return clashes;
}

}  // namespace citygen
