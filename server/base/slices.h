// Splits a message that may be too large to send.

#pragma once

#include <cstddef>

namespace google::protobuf {
class Message;
}

namespace citygen::server {

// Leaves room for whatever a slice is wrapped in.
inline constexpr size_t kSliceBytes = 900'000;

// Fills the empty `slice` from `whole`, which has the same type. The items of a message are the
// elements of its repeated message fields, and the numbers of its `DeletedIds`, in order. The slice
// has those from `first` on that fit in `bytes`, and the first slice has all other fields too, so
// merging the slices gives `whole`.
//
// Returns the first item of the next slice, or 0 after the last. A slice always makes progress, so
// one item larger than `bytes` makes a larger slice.
size_t FillSlice(const google::protobuf::Message& whole, size_t first,
                 google::protobuf::Message& slice, size_t bytes = kSliceBytes);

}  // namespace citygen::server
