// Messages field by field, whatever their type.

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"

namespace google::protobuf {
class Descriptor;
class EnumDescriptor;
class EnumValueDescriptor;
class FieldDescriptor;
class FieldMask;
class Message;
}  // namespace google::protobuf

namespace citygen {

// "a.b", or "b" under an empty path.
std::string JoinPath(std::string_view path, std::string_view name);

// By its JSON or its proto name. Null if there is none.
const google::protobuf::FieldDescriptor* FindField(const google::protobuf::Descriptor& type,
                                                   std::string_view name);

// Names the field that `type` lacks, and the nearest that it has.
absl::Status UnknownField(const google::protobuf::Descriptor& type, std::string_view path,
                          std::string_view name);

// The list at a path such as "buildings.models". Null if there is none.
const google::protobuf::FieldDescriptor* FindList(const google::protobuf::Descriptor& type,
                                                  std::string_view path);

// "tensor" for STREET_PATTERN_TENSOR.
std::string ShortName(const google::protobuf::EnumValueDescriptor& value);

// The short names of all values but the zero, with commas between.
std::string ListChoices(const google::protobuf::EnumDescriptor& type);

bool Same(const google::protobuf::Message& a, const google::protobuf::Message& b);

// The JSON names of the top-level fields that differ.
std::vector<std::string> Differences(const google::protobuf::Message& a,
                                     const google::protobuf::Message& b);

// Copies the fields that `from` sets. Unlike in MergeFrom, a list replaces the old list, and a file
// the old file.
void Overlay(const google::protobuf::Message& from, google::protobuf::Message& to);

// Copies or clears the fields that `mask` names, or overlays if it names none. `path` is the
// mask's.
absl::Status Update(const google::protobuf::Message& from, const google::protobuf::FieldMask& mask,
                    std::string_view path, google::protobuf::Message& to);

// Does to `target` what turned `from` into `to`, and leaves its other fields alone. Returns the
// paths of the fields in which `target` was like neither; those are overwritten too.
std::vector<std::string> Carry(const google::protobuf::Message& from,
                               const google::protobuf::Message& to,
                               google::protobuf::Message& target);

}  // namespace citygen
