#include "core/import/gis/picture.h"

#include "citygen/v1/asset.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/import/gis/raster_file.h"
#include "core/import/isolation/isolated_reader.h"

namespace citygen {

template <>
inline constexpr auto kWireMembers<Picture> = std::tuple(&Picture::width, &Picture::height,
                                                         &Picture::pixels, &Picture::alpha);

namespace {

absl::StatusOr<Picture> DecodePicture(const v1::AssetRef& file, const bool& keep_alpha,
                                      const AssetSource& assets) {
  constexpr double kMostPicturePixels = 36e6;
  ASSIGN_OR_RETURN(const RasterFile raster, RasterFile::Open(file, assets));
  Picture picture = {raster.width(), raster.height()};
  if (1.0 * picture.width * picture.height > kMostPicturePixels) {
    return FileFault(file, Text("it is ", picture.width, " by ", picture.height,
                                " pixels; the limit is 36 million"));
  }
  const Window all = {0, 0, picture.width, picture.height};
  // A type with no white of its own has the greatest value in the file for it.
  auto white = static_cast<float>(raster.white());
  if (white == 0) {
    white = 1;
    RETURN_IF_ERROR(raster.ReadRows(all, [&](std::span<const RasterPixel> row) {
      for (const RasterPixel& p : row) white = std::max({white, p.red, p.green, p.blue});
    }));
  }
  picture.pixels.reserve(static_cast<size_t>(picture.width) * picture.height);
  RETURN_IF_ERROR(raster.ReadRows(all, [&](std::span<const RasterPixel> row) {
    for (const RasterPixel& p : row) {
      const auto byte = [](float share) {
        return static_cast<uint8_t>(share > 0 ? 255.99F * std::min(share, 1.0F) : 0);
      };
      const auto level = [&](float value) {
        return byte(1 + (value / white - 1) * (keep_alpha ? 1 : p.opacity));
      };
      if (keep_alpha) picture.alpha.push_back(byte(p.opacity));
      picture.pixels.push_back({level(p.red), level(p.green), level(p.blue)});
    }
  }));
  return picture;
}

const IsolatedReader<Picture, v1::AssetRef, bool> kPictureReader("picture", DecodePicture);

}  // namespace

absl::StatusOr<Picture> ReadPicture(const v1::AssetRef& file, const AssetSource& assets) {
  return kPictureReader(file, file, /*keep_alpha=*/false, assets);
}

absl::StatusOr<Picture> ReadTexture(const v1::AssetRef& file, const AssetSource& assets) {
  return DecodePicture(file, /*keep_alpha=*/true, assets);
}

Marks FindInk(const Picture& picture, double share) {
  // Of 255. Less than this between ink and paper is a blank page.
  constexpr double kLeastContrast = 24;
  std::array<std::array<size_t, 256>, 3> counts{};
  for (const Picture::Pixel& pixel : picture.pixels) {
    for (int i = 0; i < 3; ++i) ++counts[i][pixel[i]];
  }
  std::array<int, 3> paper{};
  for (int i = 0; i < 3; ++i) {
    paper[i] = static_cast<int>(std::ranges::max_element(counts[i]) - counts[i].begin());
  }
  const auto contrast = [&](const Picture::Pixel& p) {
    return std::max(
        {std::abs(p[0] - paper[0]), std::abs(p[1] - paper[1]), std::abs(p[2] - paper[2])});
  };
  int greatest = 0;
  for (const Picture::Pixel& pixel : picture.pixels) greatest = std::max(greatest, contrast(pixel));
  Marks ink = {picture.width};
  ink.set.reserve(picture.pixels.size());
  for (const Picture::Pixel& pixel : picture.pixels) {
    ink.set.push_back(contrast(pixel) > std::max(kLeastContrast, share * greatest));
  }
  return ink;
}

}  // namespace citygen
