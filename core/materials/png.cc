#include "core/materials/png.h"

#include <png.h>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"

namespace citygen::material {
namespace {

absl::Status CheckSignature(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG")) return absl::OkStatus();
  if (bytes.empty()) return absl::InvalidArgumentError("the file is empty");
  if (bytes.starts_with("\xff\xd8")) {
    return absl::InvalidArgumentError("it is a JPEG picture; save it as PNG");
  }
  return absl::InvalidArgumentError("it is not a PNG picture");
}

png_uint_32 FormatOf(int channels) {
  return channels == 1 ? PNG_FORMAT_GRAY : channels == 3 ? PNG_FORMAT_RGB : PNG_FORMAT_RGBA;
}

absl::Status Damaged(const png_image& image) {
  return absl::InvalidArgumentError(
      absl::StrCat("the PNG is damaged or cut short (", image.message, ")"));
}

}  // namespace

std::string EncodePng(const Picture& picture) {
  png_image image = {.version = PNG_IMAGE_VERSION};
  image.width = picture.width;
  image.height = picture.height;
  image.format = FormatOf(picture.channels);
  // No row filters: painted pictures have few colours, which deflate best as they are.
  image.flags = PNG_IMAGE_FLAG_FAST;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  png_image_write_to_memory(&image, bytes.data(), &size, 0, picture.pixels.data(), 0, nullptr);
  return bytes.substr(0, size);
}

std::string WithoutColourSpace(std::string_view png) {
  constexpr size_t kSignature = 8;
  constexpr size_t kFraming = 12;  // A chunk's length, type and checksum.
  std::string kept(png.substr(0, kSignature));
  png.remove_prefix(kept.size());
  while (png.size() >= kFraming) {
    const size_t length = png_get_uint_32(reinterpret_cast<png_const_bytep>(png.data()));
    const std::string_view chunk = png.substr(0, kFraming + length);
    const std::string_view type = chunk.substr(4, 4);
    if (type != "gAMA" && type != "cHRM" && type != "iCCP") kept += chunk;
    png.remove_prefix(chunk.size());
  }
  return kept.append(png);
}

absl::StatusOr<Picture> DecodePng(std::string_view bytes, int channels) {
  if (absl::Status status = CheckSignature(bytes); !status.ok()) return status;
  png_image image = {.version = PNG_IMAGE_VERSION};
  const absl::Cleanup release = [&] { png_image_free(&image); };
  if (!png_image_begin_read_from_memory(&image, bytes.data(), bytes.size())) return Damaged(image);
  if (image.width > kMaxPictureSide || image.height > kMaxPictureSide) {
    return absl::InvalidArgumentError(absl::StrCat("it is ", image.width, " by ", image.height,
                                                   " pixels; the limit is ", kMaxPictureSide,
                                                   " a side"));
  }
  image.format = FormatOf(channels);
  // Otherwise libpng takes 16 bits for linear light, and brightens them.
  image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  Picture picture = {static_cast<int>(image.width), static_cast<int>(image.height), channels};
  picture.pixels.resize(PNG_IMAGE_SIZE(image));
  const png_color white = {255, 255, 255};
  if (!png_image_finish_read(&image, &white, picture.pixels.data(), 0, nullptr)) {
    return Damaged(image);
  }
  return picture;
}

}  // namespace citygen::material
