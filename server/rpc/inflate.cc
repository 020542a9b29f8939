#include "server/rpc/inflate.h"

#include <zlib.h>

#include "absl/strings/str_cat.h"
#include "server/base/limits.h"

namespace citygen::server {

absl::Status Inflate(std::string& request) {
  // gRPC does not say which requests were compressed. These are how the two formats start.
  if (!request.starts_with('\x1f') && !request.starts_with('\x78')) return absl::OkStatus();
  std::string content(kMaxMessageBytes + 1, 0);
  z_stream stream = {.next_in = reinterpret_cast<Bytef*>(request.data()),
                     .avail_in = static_cast<uInt>(request.size()),
                     .next_out = reinterpret_cast<Bytef*>(content.data()),
                     .avail_out = static_cast<uInt>(content.size())};
  constexpr int kEitherFormat = 32;
  const bool whole = inflateInit2(&stream, MAX_WBITS + kEitherFormat) == Z_OK &&
                     inflate(&stream, Z_FINISH) == Z_STREAM_END;
  const size_t size = stream.total_out;
  inflateEnd(&stream);
  if (size > kMaxMessageBytes) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the message inflates past the limit of ", kMaxMessageBytes, " bytes"));
  }
  if (whole) request = content.substr(0, size);
  return absl::OkStatus();
}

}  // namespace citygen::server
