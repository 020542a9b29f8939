#include "core/document/asset_refs.h"

#include <memory>

#include "core/base/status_macros.h"

namespace citygen {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

const AssetSource& NoAssets() {
  struct Empty : AssetSource {
    absl::StatusOr<std::shared_ptr<const std::string>> Read(
        const v1::AssetRef& ref) const override {
      return absl::NotFoundError("there is no file " + ref.path());
    }
  };
  static const Empty empty;
  return empty;
}

std::vector<v1::AssetRef> ListAssetRefs(const Message& message) {
  const std::unique_ptr<Message> copy(message.New());
  copy->CopyFrom(message);
  std::vector<v1::AssetRef> refs;
  RewriteAssetRefs(*copy, [&](v1::AssetRef& ref) {
    refs.push_back(ref);
    return absl::OkStatus();
  }).IgnoreError();
  return refs;
}

absl::Status RewriteAssetRefs(Message& message,
                              absl::FunctionRef<absl::Status(v1::AssetRef&)> rewrite) {
  if (auto* ref = google::protobuf::DynamicCastToGenerated<v1::AssetRef>(&message)) {
    RETURN_IF_ERROR(rewrite(*ref));
  }
  const auto* reflection = message.GetReflection();
  std::vector<const FieldDescriptor*> fields;
  reflection->ListFields(message, &fields);
  for (const FieldDescriptor* field : fields) {
    if (field->message_type() == nullptr) continue;
    const int count = field->is_repeated() ? reflection->FieldSize(message, field) : 1;
    for (int i = 0; i < count; ++i) {
      Message* part = field->is_repeated() ? reflection->MutableRepeatedMessage(&message, field, i)
                                           : reflection->MutableMessage(&message, field);
      RETURN_IF_ERROR(RewriteAssetRefs(*part, rewrite));
    }
  }
  return absl::OkStatus();
}

}  // namespace citygen
