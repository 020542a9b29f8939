#include "server/web/frames.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "server/web/access.h"

namespace citygen::web {
namespace {

using namespace std::literals;

TEST(Frames, ARequestIsReadInBothFlavours) {
  EXPECT_EQ(MessageFrame("abc", Flavour::kBinary), "\0\0\0\0\3abc"s);
  EXPECT_EQ(ParseRequest("\0\0\0\0\3abc"s, Flavour::kBinary, 3).value(), "abc");
  EXPECT_EQ(ParseRequest("\0\0\0\0\0"s, Flavour::kBinary, 3).value(), "");
  EXPECT_EQ(ParseRequest("AAAAAANhYmM=", Flavour::kText, 3).value(), "abc");
  EXPECT_EQ(ParseRequest("AAAAAAM=YWJj", Flavour::kText, 3).value(), "abc");
}

TEST(Frames, EveryTruncationIsRefused) {
  for (const Flavour flavour : {Flavour::kBinary, Flavour::kText}) {
    // A length that needs no padding, which base64 may leave out.
    const std::string whole = MessageFrame(std::string(301, 'x'), flavour);
    ASSERT_TRUE(ParseRequest(whole, flavour, 301).ok());
    for (size_t size = 0; size < whole.size(); ++size) {
      EXPECT_TRUE(
          absl::IsInvalidArgument(ParseRequest(whole.substr(0, size), flavour, 301).status()))
          << size;
    }
  }
}

TEST(Frames, AnythingButOnePlainMessageIsRefused) {
  const auto fault = [](const std::string& body) {
    return ParseRequest(body, Flavour::kBinary, 100).status();
  };
  EXPECT_TRUE(absl::IsUnimplemented(fault("\1\0\0\0\0"s)));
  EXPECT_TRUE(absl::IsInvalidArgument(fault("\x80\0\0\0\0"s)));
  EXPECT_TRUE(absl::IsInvalidArgument(fault("\0\0\0\0\0\0\0\0\0\0"s)));
  EXPECT_TRUE(absl::IsResourceExhausted(fault("\0\xff\xff\xff\xff"s)));
}

TEST(Frames, AStatusMessageCannotForgeATrailer) {
  EXPECT_EQ(
      TrailerFrame(absl::NotFoundError("é%\r\ngrpc-status: 0"), {{"k-bin", "\n"}}, Flavour::kBinary)
          .substr(kFrameHeaderBytes),
      "grpc-status: 5\r\ngrpc-message: %C3%A9%25%0D%0Agrpc-status: 0\r\nk-bin: Cg==\r\n");
}

TEST(Frames, TimeoutsFollowTheProtocol) {
  EXPECT_EQ(ParseTimeout("2M").value(), 120s);
  EXPECT_EQ(ParseTimeout("1500u").value(), 2ms);
  EXPECT_GT(ParseTimeout("99999999H").value(), 100'000h);
  for (const char* bad : {"", "S", "5", "-5S", "123456789S", "1.5S", "5s"}) {
    EXPECT_FALSE(ParseTimeout(bad).ok()) << bad;
  }
}

TEST(Frames, OnlyHeadersThatGrpcCanSendAreForwarded) {
  Metadata metadata;
  for (const char* name :
       {"Authorization", "Cookie", "grpc-status", "odd!name", "Sec-Fetch-Mode"}) {
    EXPECT_TRUE(Forward(name, "v", metadata).ok());
  }
  EXPECT_TRUE(Forward("k-bin", "Cg==", metadata).ok());
  EXPECT_FALSE(Forward("k-bin", "*", metadata).ok());
  EXPECT_TRUE(Forward("town", "Zürich", metadata).ok());
  EXPECT_TRUE(Forward("j-bin", "YQ, Yg==", metadata).ok());
  EXPECT_EQ(metadata, (Metadata{{"authorization", "v"},
                                {"k-bin", "\n"},
                                {"town", "Z%C3%BCrich"},
                                {"j-bin", "a"},
                                {"j-bin", "b"}}));
}

TEST(Access, AHostMustBeAnAddressOrAKnownName) {
  WebServerOptions options = {.allowed_hosts = {"City.example"}};
  for (const char* host : {"localhost:8080", "127.0.0.1:1", "[::1]:8080", "city.EXAMPLE:80"}) {
    EXPECT_TRUE(CheckAccess(options, host, "").ok()) << host;
  }
  for (const char* host : {"", "other.example", "localhost.example", "127.0.0.1.example:8080"}) {
    EXPECT_FALSE(CheckAccess(options, host, "http://"s + host).ok()) << host;
  }
}

TEST(Access, AnOriginMustBeTheServersOwnOrAllowed) {
  WebServerOptions options = {.allowed_origins = {"https://Game.example:443/"}};
  for (const char* origin : {"http://localhost:8080", "https://game.example"}) {
    EXPECT_TRUE(CheckAccess(options, "localhost:8080", origin).ok()) << origin;
  }
  for (const char* origin : {"null", "http://localhost:8081", "http://game.example"}) {
    EXPECT_FALSE(CheckAccess(options, "localhost:8080", origin).ok()) << origin;
  }
}

TEST(Access, AnAllowanceThatCouldNeverMatchIsRefused) {
  EXPECT_TRUE(CheckAllowedLists({.allowed_origins = {"*", "http://a.example:3000"}}).ok());
  EXPECT_FALSE(CheckAllowedLists({.allowed_origins = {"a.example"}}).ok());
  EXPECT_FALSE(CheckAllowedLists({.allowed_origins = {"http://a.example/page"}}).ok());
  EXPECT_FALSE(CheckAllowedLists({.allowed_hosts = {"http://a.example"}}).ok());
}

}  // namespace
}  // namespace citygen::web
