// Splits a message that may be too large to send.

#pragma once

#include <cstddef>

namespace google::protobuf {
class Message;
}

namespace citygen::server {

// Leaves room for whatever a page is wrapped in.
inline constexpr size_t kPageBytes = 900'000;

// Fills the empty `page` from `whole`, which has the same type. The items of a message are the
// elements of its repeated message fields, and the numbers of its `DeletedIds`, in order. The page
// has those from `first` on that fit in `bytes`, and the first page has all other fields too, so
// merging the pages gives `whole`.
//
// Returns the first item of the next page, or 0 after the last. A page always makes progress, so
// one item larger than `bytes` makes a larger page.
size_t FillPage(const google::protobuf::Message& whole, size_t first,
                google::protobuf::Message& page, size_t bytes = kPageBytes);

}  // namespace citygen::server
