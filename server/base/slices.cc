#include "server/base/slices.h"

#include <google/protobuf/descriptor.h>
#include <google/protobuf/field_mask.pb.h>
#include <google/protobuf/message.h>
#include <google/protobuf/util/field_mask_util.h>

#include <algorithm>
#include <vector>

namespace citygen::server {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// A tag and a length.
constexpr size_t kItemOverhead = 6;

// A repeated field of the message, or of its member `within`.
struct List {
  const FieldDescriptor* field;
  const FieldDescriptor* within = nullptr;
};

const Message& HolderOf(const List& list, const Message& whole) {
  return list.within ? whole.GetReflection()->GetMessage(whole, list.within) : whole;
}

size_t SizeOfItem(const List& list, const Message& whole, int index) {
  if (list.within) return sizeof(uint64_t) + 2;
  return whole.GetReflection()->GetRepeatedMessage(whole, list.field, index).ByteSizeLong() +
         kItemOverhead;
}

void CopyItem(const List& list, const Message& whole, int index, Message& slice) {
  const Message& from = HolderOf(list, whole);
  const google::protobuf::Reflection& reflection = *from.GetReflection();
  if (list.within) {
    reflection.AddUInt64(slice.GetReflection()->MutableMessage(&slice, list.within), list.field,
                         reflection.GetRepeatedUInt64(from, list.field, index));
  } else {
    reflection.AddMessage(&slice, list.field)
        ->CopyFrom(reflection.GetRepeatedMessage(from, list.field, index));
  }
}

}  // namespace

size_t FillSlice(const Message& whole, size_t first, Message& slice, size_t bytes) {
  std::vector<const FieldDescriptor*> fields;
  whole.GetReflection()->ListFields(whole, &fields);
  std::vector<List> lists;
  google::protobuf::FieldMask others;
  for (const FieldDescriptor* field : fields) {
    const google::protobuf::Descriptor* type = field->message_type();
    if (field->is_repeated() && type != nullptr && !field->is_map()) {
      lists.push_back({field});
    } else if (type != nullptr && type->full_name() == "citygen.v1.DeletedIds") {
      for (int i = 0; i < type->field_count(); ++i) lists.push_back({type->field(i), field});
    } else {
      others.add_paths(field->name());
    }
  }
  if (first == 0 && !others.paths().empty()) {
    google::protobuf::util::FieldMaskUtil::MergeMessageTo(whole, others, {}, &slice);
  }

  size_t used = slice.ByteSizeLong();
  size_t before = 0;  // Items in earlier lists.
  for (const List& list : lists) {
    const Message& holder = HolderOf(list, whole);
    const size_t count = holder.GetReflection()->FieldSize(holder, list.field);
    for (size_t item = std::max(first, before); item < before + count; ++item) {
      const auto index = static_cast<int>(item - before);
      used += SizeOfItem(list, whole, index);
      if (used > bytes && item > first) return item;
      CopyItem(list, whole, index, slice);
    }
    before += count;
  }
  return 0;
}

}  // namespace citygen::server
