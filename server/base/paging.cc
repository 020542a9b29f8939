#include "server/base/paging.h"

#include <google/protobuf/descriptor.h>
#include <google/protobuf/field_mask.pb.h>
#include <google/protobuf/message.h>
#include <google/protobuf/util/field_mask_util.h>

#include <algorithm>
#include <vector>

namespace citygen::server {
namespace {

using google::protobuf::FieldDescriptor;

// A tag and a length.
constexpr size_t kItemOverhead = 6;

}  // namespace

size_t FillPage(const google::protobuf::Message& whole, size_t first,
                google::protobuf::Message& page, size_t bytes) {
  const google::protobuf::Reflection& reflection = *whole.GetReflection();
  std::vector<const FieldDescriptor*> fields;
  reflection.ListFields(whole, &fields);
  std::vector<const FieldDescriptor*> lists;
  google::protobuf::FieldMask others;
  for (const FieldDescriptor* field : fields) {
    if (field->is_repeated() && field->message_type() != nullptr && !field->is_map()) {
      lists.push_back(field);
    } else {
      others.add_paths(field->name());
    }
  }
  if (first == 0 && !others.paths().empty()) {
    google::protobuf::util::FieldMaskUtil::MergeMessageTo(whole, others, {}, &page);
  }

  size_t used = page.ByteSizeLong();
  size_t before = 0;  // Items in earlier lists.
  for (const FieldDescriptor* list : lists) {
    const size_t count = reflection.FieldSize(whole, list);
    for (size_t item = std::max(first, before); item < before + count; ++item) {
      const auto& element =
          reflection.GetRepeatedMessage(whole, list, static_cast<int>(item - before));
      used += element.ByteSizeLong() + kItemOverhead;
      if (used > bytes && item > first) return item;
      reflection.AddMessage(&page, list)->CopyFrom(element);
    }
    before += count;
  }
  return 0;
}

}  // namespace citygen::server
