// The marks by which formats are told apart. To name another in refusals, add a row.

#pragma once

#include <string_view>

#include "core/import/files/file_format.h"

namespace citygen {

struct FormatMark {
  std::string_view mark;
  FileFormat format;
  size_t offset = 0;
  std::string_view start;  // What the file must also start with.
};

namespace formats {

using enum FileFormat::Id;

constexpr FileFormat OtherRaster(std::string_view name) {
  return {kUnsupported, name, "convert it with `gdal_translate FILE out.tif`"};
}
constexpr FileFormat OtherPicture(std::string_view name) {
  return {kUnsupported, name, "save it as a PNG"};
}
constexpr FileFormat OtherVectors(std::string_view name) {
  return {kUnsupported, name, "convert it with `ogr2ogr out.gpkg FILE`"};
}
constexpr FileFormat OtherModel(std::string_view name) {
  return {kUnsupported, name, "convert it with `assimp export FILE out.glb`, or with Blender"};
}
constexpr FileFormat OwnModel(std::string_view name) {
  return {kUnsupported, name, "export it from its program as GLB, FBX or OBJ"};
}
constexpr FileFormat OtherArchive(std::string_view name) {
  return {kUnsupported, name, "unpack it first"};
}

inline constexpr FileFormat kAPng = {kPng, "a PNG picture"};
inline constexpr FileFormat kAJpeg = {kJpeg, "a JPEG picture"};
inline constexpr FileFormat kATiff = {kTiff, "a TIFF raster"};
inline constexpr FileFormat kAWebp = {kWebp, "a WebP picture"};
inline constexpr FileFormat kABmp = {kBmp, "a BMP picture"};
inline constexpr FileFormat kAnAsciiGrid = {kAsciiGrid, "an Esri ASCII grid"};
inline constexpr FileFormat kAnImagine = {kImagine, "an Erdas Imagine raster"};
inline constexpr FileFormat kAShapefile = {kShapefile, "a shapefile"};
inline constexpr FileFormat kAGeoJson = {kGeoJson, "GeoJSON"};
inline constexpr FileFormat kAGeoPackage = {kGeoPackage, "a GeoPackage"};
inline constexpr FileFormat kAFlatGeobuf = {kFlatGeobuf, "FlatGeobuf"};
inline constexpr FileFormat kAKml = {kKml, "KML"};
inline constexpr FileFormat kAnOsmXml = {kOsmXml, "OpenStreetMap XML"};
inline constexpr FileFormat kAnOsmPbf = {kOsmPbf, "OpenStreetMap PBF"};
inline constexpr FileFormat kAGltf = {kGltf, "a glTF model"};
inline constexpr FileFormat kAnFbx = {kFbx, "an FBX model"};
inline constexpr FileFormat kACollada = {kCollada, "a COLLADA model"};
inline constexpr FileFormat kACompressed = {kCompressed, "a compressed file", "unpack it first"};
inline constexpr FileFormat kAnO5m = {kUnsupported, "an O5M map",
                                      "convert it with `osmium cat FILE -o out.osm.pbf`"};
inline constexpr FileFormat kAPointCloud = {kUnsupported, "a LAS point cloud",
                                            "make a GeoTIFF of its ground with PDAL or QGIS"};

}  // namespace formats

inline constexpr FormatMark kMagicNumbers[] = {
    {"\x89PNG", formats::kAPng},
    {"\xff\xd8", formats::kAJpeg},
    {"II*", formats::kATiff},
    {"II+", formats::kATiff},
    {{"MM\0", 3}, formats::kATiff},
    {"WEBPVP8", formats::kAWebp, 8},
    {"BM", formats::kABmp},
    {"EHFA_HEADER_TAG", formats::kAnImagine},
    {{"\0\0\x27\x0a", 4}, formats::kAShapefile},
    {"GPKG", formats::kAGeoPackage, 68, "SQLite"},
    {"GP1", formats::kAGeoPackage, 68, "SQLite"},
    {"fgb\3fgb", formats::kAFlatGeobuf},
    {"OSMHeader", formats::kAnOsmPbf, 6},
    {"glTF", formats::kAGltf},
    {"Kaydara FBX Binary", formats::kAnFbx},
    {"PK\3\4", {FileFormat::kZip, "a zip archive", "unpack it first"}},
    {"\x1f\x8b", formats::kACompressed},
    {"BZh", formats::kACompressed},
    {"\xfd"
     "7zXZ",
     formats::kACompressed},
    {"7z\xbc\xaf", formats::OtherArchive("a 7-Zip archive")},
    {"Rar!", formats::OtherArchive("a RAR archive")},
    {"\x28\xb5\x2f\xfd", formats::OtherArchive("a Zstandard file")},
    {{"ustar\0", 6}, formats::OtherArchive("a tar archive"), 257},
    {"ustar  ", formats::OtherArchive("a tar archive"), 257},
    {"GIF8", formats::OtherPicture("a GIF picture")},
    {"8BPS", formats::OtherPicture("a Photoshop picture")},
    {"DDS ", formats::OtherPicture("a DDS picture")},
    {"\xabKTX", formats::OtherPicture("a KTX picture")},
    {"ftypavif", formats::OtherPicture("an AVIF picture"), 4},
    {"ftypheic", formats::OtherPicture("a HEIC picture"), 4},
    {"%PDF", formats::OtherPicture("a PDF document")},
    {"v/1\1", formats::OtherRaster("an OpenEXR picture")},
    {"jP  \r\n", formats::OtherRaster("a JPEG 2000 raster"), 4},
    {"CDF", formats::OtherRaster("a NetCDF file")},
    {"\x89HDF", formats::OtherRaster("an HDF5 or NetCDF file")},
    {"UHL1", formats::OtherRaster("a DTED tile")},
    {"TERRAGEN", formats::OtherRaster("a Terragen terrain")},
    {"binterr", formats::OtherRaster("a Binary Terrain file")},
    {"DSAA", formats::OtherRaster("a Surfer grid")},
    {"DSBB", formats::OtherRaster("a Surfer grid")},
    {"DSRB", formats::OtherRaster("a Surfer grid")},
    {"LASF", formats::kAPointCloud},
    {"SQLite format 3", formats::OtherVectors("an SQLite or MBTiles database")},
    {"PMTiles", formats::OtherVectors("a PMTiles archive")},
    {"PAR1", formats::OtherVectors("a Parquet table")},
    {"AC10", {FileFormat::kUnsupported, "a DWG drawing", "export it as a shapefile or FBX"}},
    {"\xff\xe0\4o5", formats::kAnO5m},
    {"BLENDER", formats::OwnModel("a Blender file")},
    {"PXR-USDC", formats::OwnModel("a USD scene")},
    {"#usda", formats::OwnModel("a USD scene")},
    {"ISO-10303", formats::OtherModel("an IFC or STEP model")},
    {"DRACO", {FileFormat::kUnsupported, "a bare Draco mesh", "convert it with `draco_decoder`"}},
    {"version https://git-lfs",
     {FileFormat::kUnsupported, "a Git LFS pointer", "get the file itself with `git lfs pull`"}},
};

// These three are in lower case.
inline constexpr FormatMark kXmlRoots[] = {
    {"osm", formats::kAnOsmXml},
    {"kml|document|folder|placemark", formats::kAKml},
    {"collada", formats::kACollada},
    {"osmchange",
     {FileFormat::kUnsupported, "an OsmChange file, which holds only changes",
      "apply it to a map with `osmium apply-changes`"}},
    {"html",
     {FileFormat::kUnsupported, "a web page",
      "the download probably failed, and the page may say why"}},
    {"gpx", formats::OtherVectors("a GPX track")},
    {"featurecollection", formats::OtherVectors("GML")},
    {"citymodel", formats::OtherVectors("CityGML")},
    {"ogrvrtdatasource", formats::OtherVectors("a VRT file, which names other files")},
    {"vrtdataset", formats::OtherRaster("a VRT file, which names other files")},
    {"svg", formats::OtherPicture("an SVG drawing")},
    {"x3d", formats::OtherModel("an X3D model")},
};

// The mark that comes first in the file counts.
inline constexpr FormatMark kJsonMarks[] = {
    {"\"feature", formats::kAGeoJson},
    {"\"coordinates\"", formats::kAGeoJson},
    {"\"elements\"", {FileFormat::kOsmJson, "OpenStreetMap JSON"}},
    {"\"osm3s\"", {FileFormat::kOsmJson, "OpenStreetMap JSON"}},
    {"\"asset\"", formats::kAGltf},
    {"\"topology\"", formats::OtherVectors("TopoJSON")},
    {"\"esrigeometry", formats::OtherVectors("Esri JSON")},
    {"\"cityjson\"", {FileFormat::kUnsupported, "CityJSON", "convert it with `cjio`"}},
};

inline constexpr FormatMark kTextMarks[] = {
    {"ncols", formats::kAnAsciiGrid},
    {"; fbx ", formats::kAnFbx},
    {"fbxheaderextension", formats::kAnFbx},
    {"north:", formats::OtherRaster("a GRASS ASCII grid")},
    {"@id", {FileFormat::kUnsupported, "Overpass's CSV", "ask for [out:xml] or [out:json]"}},
};

inline constexpr FormatMark kExtensions[] = {
    {".png", formats::kAPng},
    {".jpg|.jpeg", formats::kAJpeg},
    {".tif|.tiff", formats::kATiff},
    {".webp", formats::kAWebp},
    {".bmp", formats::kABmp},
    {".tga", {FileFormat::kTga, "a TGA picture"}},
    {".xyz|.asc|.csv|.txt",
     {FileFormat::kXyz, "a table of text",
      "if it holds shapes, convert it with `ogr2ogr out.gpkg FILE`"}},
    {".hgt", {FileFormat::kHgt, "an SRTM tile"}},
    {".raw|.r8|.r16|.r32|.f32", {FileFormat::kRaw, "a raw height map"}},
    {".bil|.bip|.bsq|.flt", {FileFormat::kBil, "a BIL raster"}},
    {".img", formats::kAnImagine},
    {".shp", formats::kAShapefile},
    {".geojson|.json|.geojsonl|.geojsons", formats::kAGeoJson},
    {".gpkg", formats::kAGeoPackage},
    {".fgb", formats::kAFlatGeobuf},
    {".kml", formats::kAKml},
    {".osm", formats::kAnOsmXml},
    {".pbf", formats::kAnOsmPbf},
    {".obj", {FileFormat::kObj, "an OBJ model"}},
    {".gltf|.glb", formats::kAGltf},
    {".fbx", formats::kAnFbx},
    {".dae", formats::kACollada},
    {".dbf|.shx|.prj|.cpg", {FileFormat::kUnsupported, "a part of a shapefile", "give the .shp"}},
    {".hdr", {FileFormat::kUnsupported, "a raster's header", "give the .bil or .flt"}},
    {".mtl", {FileFormat::kUnsupported, "a model's materials", "give the .obj"}},
    {".dem", formats::OtherRaster("a USGS DEM")},
    {".adf", formats::OtherRaster("an Esri binary grid")},
    {".sid|.ecw", formats::OtherRaster("a MrSID or ECW raster")},
    {".dxf", formats::OtherVectors("a DXF drawing")},
    {".tab|.mif", formats::OtherVectors("a MapInfo table")},
    {".gdb|.gdbtable", formats::OtherVectors("a file geodatabase")},
    {".mvt", formats::OtherVectors("a vector tile")},
    {".opl", {FileFormat::kUnsupported, "an OPL map", formats::kAnO5m.advice}},
    {".stl", formats::OtherModel("an STL model")},
    {".ply", formats::OtherModel("a PLY model")},
    {".3ds", formats::OtherModel("a 3DS model")},
    {".wrl|.off|.lwo|.x", formats::OtherModel("a VRML, OFF, LightWave or DirectX model")},
    {".skp", formats::OwnModel("a SketchUp file")},
    {".max", formats::OwnModel("a 3ds Max file")},
    {".ma|.mb", formats::OwnModel("a Maya file")},
    {".c4d", formats::OwnModel("a Cinema 4D file")},
    {".3dm", formats::OwnModel("a Rhino file")},
    {".rvt", formats::OwnModel("a Revit file")},
    {".blend", formats::OwnModel("a Blender file")},
    {".usdz", formats::OwnModel("a USD scene")},
    {".3mf", formats::OtherModel("a 3MF model")},
};

}  // namespace citygen
