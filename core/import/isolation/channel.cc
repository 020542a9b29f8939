#include "core/import/isolation/channel.h"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <tuple>

#include "absl/strings/cord.h"
#include "core/import/isolation/wire.h"

namespace citygen::isolation {
namespace {

struct FrameHeader {
  Channel::Kind kind;
  uint64_t size;
};

bool WouldBlock() { return errno == EAGAIN || errno == EINTR; }

// A message of one byte, with room for one descriptor.
struct SocketMessage {
  char byte = 0;
  iovec data = {&byte, 1};
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(int))] = {};
  msghdr header = {
      .msg_iov = &data, .msg_iovlen = 1, .msg_control = control, .msg_controllen = sizeof control};
};

}  // namespace

// A code, a message, and the details that clients word for themselves.
using WireError = std::tuple<absl::StatusCode, std::string, std::map<std::string, std::string>>;

absl::Status Channel::Frame::error() const {
  const auto [code, message, payloads] = WireReader(bytes).Take<WireError>();
  if (code == absl::StatusCode::kOk)
    return absl::InternalError("a reader failed, and said no more");
  absl::Status error(code, message);
  for (const auto& [type, payload] : payloads) error.SetPayload(type, absl::Cord(payload));
  return error;
}

Channel::~Channel() { close(socket_); }

bool Channel::Await(int16_t event) const {
  constexpr int64_t kLongestWait = 60'000;
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(
      std::min<Clock::duration>(deadline_ - Clock::now(), std::chrono::milliseconds(kLongestWait)));
  if (left.count() <= 0) return false;
  pollfd watched = {socket_, event};
  poll(&watched, 1, static_cast<int>(left.count()));
  return true;
}

bool Channel::Write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t sent = send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    if (sent < 0 && !(WouldBlock() && Await(POLLOUT))) return false;
    bytes.remove_prefix(std::max<ssize_t>(sent, 0));
  }
  return true;
}

bool Channel::Read(char* start, size_t size) const {
  for (size_t held = 0; held < size;) {
    const ssize_t got = recv(socket_, start + held, size - held, MSG_DONTWAIT);
    if (got == 0 || (got < 0 && !(WouldBlock() && Await(POLLIN)))) return false;
    held += std::max<ssize_t>(got, 0);
  }
  return true;
}

bool Channel::Send(Kind kind, std::string_view bytes) const {
  const FrameHeader header = {kind, bytes.size()};
  return Write({reinterpret_cast<const char*>(&header), sizeof header}) && Write(bytes);
}

bool Channel::SendError(const absl::Status& error) const {
  std::map<std::string, std::string> payloads;
  error.ForEachPayload([&](absl::string_view type, const absl::Cord& payload) {
    payloads[std::string(type)] = std::string(payload);
  });
  WireWriter writer;
  writer.Put(WireError(error.code(), std::string(error.message()), std::move(payloads)));
  return Send(Kind::kError, writer.bytes);
}

std::optional<Channel::Frame> Channel::Receive(uint64_t most_bytes) const {
  FrameHeader header{};
  if (!Read(reinterpret_cast<char*>(&header), sizeof header) || header.size > most_bytes) return {};
  Frame frame = {header.kind, std::string(header.size, '\0')};
  if (!Read(frame.bytes.data(), frame.bytes.size())) return {};
  return frame;
}

bool SendSocket(int over, int socket) {
  SocketMessage message;
  cmsghdr* part = CMSG_FIRSTHDR(&message.header);
  part->cmsg_level = SOL_SOCKET;
  part->cmsg_type = SCM_RIGHTS;
  part->cmsg_len = CMSG_LEN(sizeof socket);
  std::memcpy(CMSG_DATA(part), &socket, sizeof socket);
  return sendmsg(over, &message.header, MSG_NOSIGNAL | MSG_DONTWAIT) == 1;
}

int ReceiveSocket(int over) {
  SocketMessage message;
  if (TEMP_FAILURE_RETRY(recvmsg(over, &message.header, 0)) != 1) return -1;
  int socket = -1;
  if (const cmsghdr* part = CMSG_FIRSTHDR(&message.header)) {
    std::memcpy(&socket, CMSG_DATA(part), sizeof socket);
  }
  return socket;
}

}  // namespace citygen::isolation
