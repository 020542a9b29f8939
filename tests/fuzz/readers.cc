// Targets for requests and files.

#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "citygen/v1/terrain.pb.h"
#include "core/import/models/read_model.h"
#include "core/import/terrain/load_terrain.h"
#include "core/terrain/terrain.h"
#include "core/textmap/text_map.h"
#include "server/web/frames.h"
#include "tests/fuzz/target.h"

namespace citygen::fuzz {
namespace {

std::vector<std::string> FrameSeeds() {
  return {web::MessageFrame("\n\4town", web::Flavour::kBinary),
          web::MessageFrame("\n\4town", web::Flavour::kText), "250m"};
}

bool ReadFrames(std::string_view bytes) {
  constexpr size_t kLimit = 1000;
  bool accepted = web::ParseTimeout(bytes).ok() || web::ParseContentType(bytes).ok();
  for (const web::Flavour flavour : {web::Flavour::kBinary, web::Flavour::kText}) {
    const auto echoed = web::ParseRequest(web::MessageFrame(bytes, flavour), flavour, bytes.size());
    Require(echoed.ok() && *echoed == bytes, "a frame gives back its message");
    const auto message = web::ParseRequest(bytes, flavour, kLimit);
    Require(!message.ok() || message->size() <= kLimit, "a message is within the limit");
    accepted = accepted || message.ok();
  }
  web::Metadata metadata;
  web::Forward("note-bin", bytes, metadata).IgnoreError();
  web::Forward(bytes, bytes, metadata).IgnoreError();
  const std::string header = web::PercentEncode(bytes) + web::HeaderValue("note", bytes);
  Require(header.find_first_of("\r\n") == std::string::npos, "text cannot end a header");
  return accepted || web::IsMethodPath(bytes);
}

std::vector<std::string> MapSeeds() {
  return {"..#..\n#####\n~~#Px\n", "\xef\xbb\xbf.#. \r\n.#.\r\n\r\n",
          std::string("\xff\xfe.\0#\0\n\0~\0.\0", 12)};
}

bool ReadMap(std::string_view bytes) {
  const auto map = ParseTextMap(bytes);
  Require(map.ok() || !map.status().message().empty(), "a refusal has a reason");
  return map.ok();
}

class OneFile final : public AssetSource {
 public:
  explicit OneFile(std::string_view bytes) : bytes_(std::make_shared<std::string>(bytes)) {}
  absl::StatusOr<std::shared_ptr<const std::string>> Read(const v1::AssetRef&) const override {
    return bytes_;
  }

 private:
  std::shared_ptr<const std::string> bytes_;
};

std::vector<std::string> HeightSeeds() {
  std::vector<std::string> seeds;
  for (const int side : {3, 9}) {
    std::string& samples = seeds.emplace_back();
    for (int i = 0; i < 2 * side * side; ++i) samples += static_cast<char>(i * 37);
  }
  return seeds;
}

bool ReadHeights(std::string_view bytes) {
  v1::Terrain spec;
  spec.mutable_height_map()->mutable_file()->set_path("land.r16");
  spec.mutable_height_map()->set_size(1000);
  spec.mutable_height_map()->mutable_heights()->set_max(100);
  const auto terrain = LoadTerrain(spec, 1, OneFile(bytes));
  if (!terrain.ok()) return false;
  for (const double along : {-1e7, -500.0, 0.0, 123.4, 500.0, 1e7}) {
    // A smooth curve through the samples may overshoot them.
    Require(std::abs((*terrain)->Height({along, along / 2}) - 50) <= 100, "heights are in range");
  }
  return true;
}

}  // namespace

const Target kFrames = {"frames", FrameSeeds, ReadFrames};
const Target kTextMap = {"text_map", MapSeeds, ReadMap};
const Target kHeightMap = {"height_map", HeightSeeds, ReadHeights};

void Require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

}  // namespace citygen::fuzz
