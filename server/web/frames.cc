#include "server/web/frames.h"

#include <algorithm>
#include <array>
#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace citygen::web {
namespace {

constexpr char kCompressedFlag = 0x01;
constexpr char kTrailerFlag = '\x80';

std::string Frame(char flag, std::string_view payload, Flavour flavour) {
  std::string frame(1, flag);
  frame.reserve(kFrameHeaderBytes + payload.size());
  for (int shift = 24; shift >= 0; shift -= 8) frame += static_cast<char>(payload.size() >> shift);
  frame += payload;
  return flavour == Flavour::kText ? absl::Base64Escape(frame) : frame;
}

// Senders may encode each piece by itself, so padding can come in the middle.
bool DecodePieces(std::string_view text, std::string& bytes) {
  while (!text.empty()) {
    const size_t end = std::min(text.size(), text.find_first_not_of('=', text.find('=')));
    std::string piece;
    if (!absl::Base64Unescape({text.data(), end}, &piece)) return false;
    bytes += piece;
    text.remove_prefix(end);
  }
  return true;
}

bool IsPrintable(char c) { return c >= ' ' && c <= '~'; }

bool IsWord(std::string_view text, std::string_view punctuation) {
  return !text.empty() && std::ranges::all_of(text, [&](char c) {
    return absl::ascii_isalnum(c) || punctuation.find(c) != std::string_view::npos;
  });
}

}  // namespace

absl::StatusOr<Flavour> ParseContentType(std::string_view content_type) {
  std::string type(content_type.substr(0, content_type.find(';')));
  absl::StripAsciiWhitespace(&type);
  absl::AsciiStrToLower(&type);
  if (type.ends_with("+proto")) type.resize(type.find('+'));
  if (type == "application/grpc-web") return Flavour::kBinary;
  if (type == "application/grpc-web-text") return Flavour::kText;
  return absl::InvalidArgumentError(
      "Content-Type must be application/grpc-web+proto or application/grpc-web-text+proto");
}

std::string_view ContentType(Flavour flavour) {
  return flavour == Flavour::kText ? "application/grpc-web-text+proto"
                                   : "application/grpc-web+proto";
}

absl::StatusOr<std::string> ParseRequest(std::string_view body, Flavour flavour, size_t limit) {
  std::string decoded;
  if (flavour == Flavour::kText) {
    if (!DecodePieces(body, decoded)) return absl::InvalidArgumentError("the body is not base64");
    body = decoded;
  }
  if (body.size() < kFrameHeaderBytes) {
    return absl::InvalidArgumentError("the body ends before its frame header does");
  }
  if (body[0] == kCompressedFlag) {
    return absl::UnimplementedError("compressed frames are not supported");
  }
  if (body[0] != 0) return absl::InvalidArgumentError("the body is not a message frame");
  size_t length = 0;
  for (const char byte : body.substr(1, 4)) length = length << 8 | static_cast<uint8_t>(byte);
  if (length > limit) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the message has ", length, " bytes; the limit is ", limit));
  }
  body.remove_prefix(kFrameHeaderBytes);
  if (body.size() != length) {
    return absl::InvalidArgumentError(absl::StrCat("the frame declares ", length, " bytes, but ",
                                                   body.size(),
                                                   " follow; a request is one whole message"));
  }
  return std::string(body);
}

std::string MessageFrame(std::string_view message, Flavour flavour) {
  return Frame(0, message, flavour);
}

std::string TrailerFrame(const absl::Status& status, const Metadata& trailers, Flavour flavour) {
  std::string text = absl::StrCat("grpc-status: ", status.raw_code(), "\r\n");
  if (!status.message().empty()) {
    absl::StrAppend(&text, "grpc-message: ", PercentEncode(std::string(status.message())), "\r\n");
  }
  for (const auto& [name, value] : trailers) {
    absl::StrAppend(&text, name, ": ", HeaderValue(name, value), "\r\n");
  }
  return Frame(kTrailerFlag, text, flavour);
}

std::string PercentEncode(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789ABCDEF";
  std::string out;
  for (const char c : text) {
    const auto byte = static_cast<uint8_t>(c);
    if (IsPrintable(c) && c != '%') {
      out += c;
    } else {
      out += {'%', kDigits[byte >> 4], kDigits[byte & 15]};
    }
  }
  return out;
}

std::string HeaderValue(std::string_view name, std::string_view value) {
  if (name.ends_with("-bin")) return absl::Base64Escape({value.data(), value.size()});
  return std::ranges::all_of(value, IsPrintable) ? std::string(value) : PercentEncode(value);
}

absl::Status Forward(std::string_view name, std::string_view value, Metadata& metadata) {
  constexpr auto kOwnPrefixes =
      std::to_array<std::string_view>({"accept", "content-", "grpc-", "proxy-", "sec-"});
  constexpr auto kOwnNames = std::to_array<std::string_view>(
      {"connection", "cookie", "expect", "host", "keep-alive", "origin", "referer", "te", "trailer",
       "transfer-encoding", "upgrade", "user-agent", "x-grpc-web"});
  std::string key(name);
  absl::AsciiStrToLower(&key);
  if (!IsWord(key, "-_.") || std::ranges::count(kOwnNames, key) > 0 ||
      std::ranges::any_of(kOwnPrefixes, [&](auto prefix) { return key.starts_with(prefix); })) {
    return absl::OkStatus();
  }
  if (!key.ends_with("-bin")) {
    // gRPC ends the process on a value that is not ASCII, yet the protocol forbids refusing one: a
    // proxy may add the name of the caller's town.
    metadata.emplace_back(key, HeaderValue(key, value));
    return absl::OkStatus();
  }
  // A proxy may join the values of one name.
  for (const absl::string_view piece : absl::StrSplit(std::string(value), ',')) {
    std::string bytes;
    if (!absl::Base64Unescape(absl::StripAsciiWhitespace(piece), &bytes)) {
      return absl::InvalidArgumentError(absl::StrCat("the header ", key, " is not base64"));
    }
    metadata.emplace_back(key, std::move(bytes));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::chrono::milliseconds> ParseTimeout(std::string_view text) {
  constexpr std::string_view kUnits = "HMSmun";
  constexpr std::array kMilliseconds = {3.6e6, 6e4, 1e3, 1.0, 1e-3, 1e-6};
  // Eight digits of hours would overflow the clock.
  constexpr double kLongest = 1e12;
  const std::string_view digits = text.substr(0, text.size() - 1);
  if (digits.empty() || digits.size() > 8 || !std::ranges::all_of(digits, absl::ascii_isdigit) ||
      kUnits.find(text.back()) == std::string_view::npos) {
    return absl::InvalidArgumentError("grpc-timeout must be up to 8 digits and one of HMSmun");
  }
  const double length = std::stod(std::string(digits)) * kMilliseconds[kUnits.find(text.back())];
  return std::chrono::ceil<std::chrono::milliseconds>(
      std::chrono::duration<double, std::milli>(std::min(length, kLongest)));
}

bool IsMethodPath(std::string_view path) {
  const size_t slash = path.rfind('/');
  return path.starts_with('/') && slash > 0 && IsWord(path.substr(1, slash - 1), "._") &&
         IsWord(path.substr(slash + 1), "_");
}

}  // namespace citygen::web
