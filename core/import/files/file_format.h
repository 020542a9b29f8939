// Tells what a file is, by its first bytes or else by its name. It knows many formats that are not
// read, so that a refusal can name them.

#pragma once

#include <string>
#include <string_view>

namespace citygen {

enum class FileKind { kOther, kRaster, kVector, kMap, kModel, kArchive };

struct FileFormat {
  enum Id {
    kUnknown,
    kUnsupported,
    // Rasters.
    kPng,
    kJpeg,
    kTiff,
    kWebp,
    kBmp,
    kTga,
    kAsciiGrid,
    kXyz,
    kHgt,
    kRaw,
    kBil,
    kImagine,
    // Vectors.
    kShapefile,
    kGeoJson,
    kGeoPackage,
    kFlatGeobuf,
    kKml,
    // Maps.
    kOsmXml,
    kOsmPbf,
    kOsmJson,
    // Models.
    kObj,
    kGltf,
    kFbx,
    kCollada,
    // Archives.
    kZip,
    kCompressed,
  };

  FileKind kind() const;

  // Why the file is not read as one of `wanted`, such as "a PNG or a JPEG", and what to do about
  // it.
  std::string Refusal(std::string_view wanted) const;

  Id id = kUnknown;
  std::string_view name;    // With its article.
  std::string_view advice;  // For one that is not supported.
};

FileFormat RecogniseFile(std::string_view name, std::string_view bytes);

// For a file whose bytes are not at hand.
FileFormat FormatByName(std::string_view name);

}  // namespace citygen
