#include "core/materials/material_library.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <map>

#include "citygen/v1/city.pb.h"
#include "citygen/v1/material.pb.h"
#include "core/materials/bake.h"

namespace citygen::material {
namespace {

using ::testing::HasSubstr;

const v1::Material& Painted(std::string_view name) {
  static MaterialLibrary library;
  return *library.BuiltIn(name).value();
}

int At(const Picture& picture, int column, int row, int channel = 0) {
  return picture.pixels[(row * picture.width + column) * picture.channels + channel];
}

Picture Static(int width, int height, int channels) {
  Picture picture = {width, height, channels, std::vector<uint8_t>(width * height * channels)};
  for (size_t i = 0; i < picture.pixels.size(); ++i) picture.pixels[i] = Key(i).Below(256);
  return picture;
}

TEST(BuiltInMaterials, CoverTheCatalogueInUnderOneAndAHalfMegabytes) {
  size_t bytes = 0;
  const auto names = MaterialNames({});
  EXPECT_EQ(names.size(), kSurfaces.size() + kFacades.size());
  for (const std::string& name : names) {
    EXPECT_EQ(Painted(name).name(), name);
    EXPECT_LT(Painted(name).ByteSizeLong(), 250'000) << name;
    bytes += Painted(name).ByteSizeLong();
  }
  EXPECT_LT(bytes, 1'500'000);
}

TEST(BuiltInMaterials, AreTheSameEveryTime) {
  MaterialLibrary other;
  for (const char* name : {"facade/house", "water", "ground/grass"}) {
    EXPECT_EQ(other.BuiltIn(name).value()->SerializeAsString(), Painted(name).SerializeAsString());
  }
}

TEST(BuiltInMaterials, AnUnknownNameIsNotFound) {
  EXPECT_TRUE(absl::IsNotFound(MaterialLibrary().BuiltIn("facade/marzipan").status()));
}

TEST(BuiltInMaterials, FacadesHaveEveryMapAndASize) {
  for (const MaterialSpec& spec : kFacades) {
    const v1::Material& facade = Painted(spec.name);
    EXPECT_EQ(facade.width(), spec.width);
    EXPECT_EQ(facade.storeys(), spec.storeys);
    EXPECT_GT(facade.relief_depth(), 0.05) << spec.name;
    for (const std::string& map :
         {facade.colour_map(), facade.normal_map(), facade.height_map(), facade.finish_map()}) {
      EXPECT_TRUE(DecodePng(map, 3).ok()) << spec.name;
    }
  }
}

TEST(BuiltInMaterials, NoGlassLiesWhereAFacadeIsCut) {
  for (const MaterialSpec& spec : kFacades) {
    const Picture finish = DecodePng(Painted(spec.name).finish_map(), 3).value();
    const auto is_glass = [&](int i, int j) { return At(finish, i, j, 1) < 45; };
    int glass = 0;
    int cut = 0;
    for (int j = 0; j < finish.height; ++j) {
      for (int i = 0; i < finish.width; ++i) {
        if (!is_glass(i, j)) continue;
        ++glass;
        cut += i % (finish.width / spec.bays) == 0 || (j + 1) % (finish.height / spec.storeys) == 0;
      }
    }
    EXPECT_GT(glass, 1000) << spec.name;
    EXPECT_EQ(cut, 0) << spec.name;
  }
}

TEST(BuiltInMaterials, WindowsDifferBetweenBays) {
  const Picture colour = DecodePng(Painted("facade/red_brick").colour_map(), 3).value();
  std::map<int, int> panes;
  for (int j = 60; j < 640; j += 160) {
    for (int i = 65; i < 640; i += 160) ++panes[At(colour, i, j)];
  }
  EXPECT_GE(panes.size(), 8);
}

TEST(BuiltInMaterials, GrassHasNoSeam) {
  const Picture grass = DecodePng(Painted(kGrass.name).colour_map(), 3).value();
  const auto step = [&](int a, int b) {
    int sum = 0;
    for (int j = 0; j < grass.height; ++j) sum += std::abs(At(grass, a, j) - At(grass, b, j));
    return sum;
  };
  EXPECT_LT(step(grass.width - 1, 0), 1.25 * step(127, 128));
}

TEST(BuiltInMaterials, AStreetsCentreLineIsAtTheTopOfItsPicture) {
  const Picture street = DecodePng(Painted(kStreet.name).colour_map(), 3).value();
  EXPECT_GT(At(street, street.width / 2, 0), 180);
  EXPECT_LT(At(street, street.width / 2, street.height - 1), 120);
}

TEST(Normals, PointAwayFromARise) {
  const Picture bump = {3, 3, 1, {0, 0, 0, 0, 255, 0, 0, 0, 0}};
  const Picture normals = NormalsOf(bump, {"bump", 3, 3}, 1);
  EXPECT_GT(At(normals, 2, 1, 0), 160);  // To its right, they lean right.
  EXPECT_GT(At(normals, 1, 0, 1), 160);  // Above it, they lean up.
  EXPECT_EQ(At(normals, 0, 0, 2), 255);
}

class OwnTile : public ::testing::Test, public AssetSource {
 protected:
  OwnTile() {
    tile_.set_name("mine");
    tile_.set_width(6);
    tile_.set_height(3);
    tile_.set_bays(2);
    tile_.set_storeys(1);
    tile_.mutable_colour()->set_path("colour");
    files_["colour"] = EncodePng(Static(8, 4, 3));
  }

  absl::StatusOr<std::shared_ptr<const std::string>> Read(const v1::AssetRef& ref) const override {
    if (!files_.contains(ref.path())) return absl::NotFoundError("no such file");
    return std::make_shared<const std::string>(files_.at(ref.path()));
  }

  v1::Material Find() { return *library_.Find("facade/" + tile_.name(), city_, *this).value(); }
  std::string Fault() { return std::string(CheckFacadeTile(tile_, *this).message()); }

  MaterialLibrary library_;
  v1::City city_;
  v1::FacadeTile& tile_ = *city_.add_facade_tiles();
  std::map<std::string, std::string> files_;
};

TEST_F(OwnTile, KeepsItsPixelsAndSize) {
  EXPECT_EQ(MaterialNames(city_).back(), "facade/mine");
  EXPECT_EQ(DecodePng(Find().colour_map(), 3)->pixels, Static(8, 4, 3).pixels);
  EXPECT_EQ(Find().width(), 6);
  EXPECT_EQ(Find().bays(), 2);
  EXPECT_EQ(Find().normal_map(), "");
}

TEST_F(OwnTile, OnlyItsColoursFollowTheFilesGamma) {
  constexpr size_t kAfterHeader = 33;
  const Picture normals = {2, 1, 3, {128, 128, 255, 40, 128, 220}};
  const std::string linear("\0\0\0\4gAMA\0\1\x86\xa0\x31\xe8\x96\x5f", 16);
  std::string png = EncodePng(normals);
  // In place of the chunk that says sRGB.
  png.replace(kAfterHeader, png.find("IDAT") - 4 - kAfterHeader, linear);
  files_["colour"] = png;
  tile_.mutable_normal()->set_path("colour");
  EXPECT_EQ(DecodePng(Find().normal_map(), 3)->pixels, normals.pixels);
  EXPECT_GT(DecodePng(Find().colour_map(), 3)->pixels[0], 180);
}

TEST_F(OwnTile, TakesThePlaceOfABuiltInOneOfItsName) {
  tile_.set_name("office");
  EXPECT_EQ(Find().width(), 6);
  EXPECT_EQ(MaterialNames(city_), MaterialNames({}));
}

TEST_F(OwnTile, IsReadAgainWhenItsFileChanges) {
  Find();
  files_["colour"] = EncodePng(Static(2, 2, 3));
  EXPECT_EQ(DecodePng(Find().colour_map(), 3)->width, 2);
}

TEST_F(OwnTile, GetsNormalsFromItsReliefAndIsHalvedToFitAMessage) {
  files_["colour"] = EncodePng(Static(1001, 700, 3));
  files_["relief"] = EncodePng(Static(1001, 700, 1));
  tile_.mutable_relief()->set_path("relief");
  const v1::Material material = Find();
  EXPECT_LT(material.ByteSizeLong(), 1'000'000);
  EXPECT_EQ(DecodePng(material.colour_map(), 3)->width, 501);
  EXPECT_TRUE(DecodePng(material.normal_map(), 3).ok());
}

TEST_F(OwnTile, AFaultIsNamed) {
  tile_.mutable_normal()->set_path("normal");
  EXPECT_EQ(Fault(), "facade tile \"mine\", normal picture: no such file");
  files_["normal"] = "\xff\xd8\xff";
  EXPECT_THAT(Fault(), HasSubstr("JPEG"));
  files_["normal"] = EncodePng(Static(kMaxPictureSide + 1, 1, 3));
  EXPECT_THAT(Fault(), HasSubstr("4097 by 1 pixels"));
  tile_.clear_colour();
  EXPECT_THAT(Fault(), HasSubstr("has no colour picture"));
}

TEST_F(OwnTile, EveryTruncationOfItsPixelsIsRefused) {
  const std::string whole = files_["colour"];
  constexpr size_t kEndChunk = 12;
  for (size_t size = 0; size < whole.size() - kEndChunk; ++size) {
    files_["colour"] = whole.substr(0, size);
    EXPECT_THAT(Fault(), HasSubstr("colour picture: ")) << size;
  }
}

}  // namespace
}  // namespace citygen::material
