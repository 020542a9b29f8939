#include <algorithm>
#include <cmath>

#include "citygen/v1/terrain.pb.h"
#include "core/base/append.h"
#include "core/import/files/file_name.h"
#include "core/import/files/plain_text.h"
#include "core/import/gis/sample_grid.h"

namespace citygen {
namespace {

// One way to take the file's bytes.
struct RawReading {
  std::string_view bytes;
  GDALDataType type;
  size_t columns;
  bool big_endian = false;

  size_t size() const { return GDALGetDataTypeSizeBytes(type); }
  size_t rows() const { return columns == 0 ? 0 : bytes.size() / size() / columns; }
  bool fits() const {
    return columns >= 2 && rows() >= 2 && rows() * columns * size() == bytes.size();
  }

  double At(size_t index) const {
    std::array<char, 4> sample{};
    bytes.copy(sample.data(), size(), index * size());
    if (big_endian) std::reverse(sample.begin(), sample.begin() + size());
    double value = 0;
    GDALCopyWords(sample.data(), type, 0, &value, GDT_Float64, 0, 1);
    return value;
  }
};

struct Roughness {
  double step = 0;      // The mean difference between neighbours.
  double relative = 0;  // Its root mean square over the samples' own deviation: 1.4 for noise.
  double absurd = 0;    // The share of samples that are neither heights nor marks for none.
};

Roughness MeasureRoughness(const RawReading& reading) {
  constexpr size_t kMostAlongSide = 256;
  double count = 0;
  double sum = 0;
  double squares = 0;
  double step_squares = 0;
  Roughness found;
  double tried = 0;
  for (size_t row = 0; row + 1 < reading.rows(); row += reading.rows() / kMostAlongSide + 1) {
    for (size_t i = 0; i + 1 < reading.columns; i += reading.columns / kMostAlongSide + 1) {
      const size_t index = row * reading.columns + i;
      const double here = reading.At(index);
      const double size = std::abs(here);
      ++tried;
      found.absurd += (size > 0 && size < 1e-12) || (size > 1e6 && size < 1e38);
      for (const double next : {reading.At(index + 1), reading.At(index + reading.columns)}) {
        if (!(size + std::abs(next) < 1e6)) continue;
        ++count;
        sum += here;
        squares += here * here;
        found.step += std::abs(next - here);
        step_squares += (next - here) * (next - here);
      }
    }
  }
  const double variance = squares - sum * sum / std::max(count, 1.0);
  return {found.step / std::max(count, 1.0), variance > 0 ? std::sqrt(step_squares / variance) : 0,
          count > 0 ? found.absurd / tried : 1};
}

bool LooksBigEndian(RawReading reading) {
  const Roughness little = MeasureRoughness(reading);
  reading.big_endian = true;
  const Roughness big = MeasureRoughness(reading);
  if (little.absurd != big.absurd) return big.absurd < little.absurd;
  // Either measure alone is fooled: one by an empty low byte, the other by a few spikes.
  return 2 * big.step < little.step && 2 * big.relative < little.relative;
}

// Whether a type that was only guessed gives land and not noise.
bool LooksLikeLand(RawReading reading, v1::ByteOrder order) {
  if (reading.type == GDT_Byte) return MeasureRoughness(reading).relative < 0.7;
  reading.big_endian =
      order == v1::BYTE_ORDER_UNSPECIFIED ? LooksBigEndian(reading) : order == v1::BYTE_ORDER_BIG;
  return MeasureRoughness(reading).absurd < 0.01;
}

std::vector<GDALDataType> PossibleTypes(v1::SampleType stated, const std::string& extension) {
  if (stated == v1::SAMPLE_TYPE_UINT8) return {GDT_Byte};
  if (stated == v1::SAMPLE_TYPE_UINT16) return {GDT_UInt16};
  if (stated == v1::SAMPLE_TYPE_INT16) return {GDT_Int16};
  if (stated == v1::SAMPLE_TYPE_FLOAT32 || extension.ends_with("32")) return {GDT_Float32};
  if (extension == ".r8") return {GDT_Byte};
  if (extension == ".r16") return {GDT_UInt16};
  return {GDT_UInt16, GDT_Byte, GDT_Float32};
}

std::string_view NameOfType(GDALDataType type) {
  return type == GDT_Byte ? "8-bit" : type == GDT_Float32 ? "floating-point" : "16-bit";
}

SampleGrid GridOf(const InputFile& file, const RawReading& reading) {
  SampleGrid grid = {static_cast<int>(reading.columns), static_cast<int>(reading.rows()),
                     reading.type, file.content};
  if (!reading.big_endian) return grid;
  std::string swapped(reading.bytes);
  const auto size = static_cast<int>(reading.size());
  GDALSwapWordsEx(swapped.data(), size, swapped.size() / size, size);
  grid.samples = OwnedBytes(std::move(swapped));
  return grid;
}

}  // namespace

absl::StatusOr<SampleGrid> ReadRawGrid(const InputFile& file, const v1::RawLayout* layout) {
  const v1::RawLayout& stated = layout != nullptr ? *layout : v1::RawLayout::default_instance();
  const std::vector<GDALDataType> types =
      PossibleTypes(stated.sample_type(), ExtensionOf(file.name));
  for (const GDALDataType type : types) {
    RawReading reading = {file.content.bytes, type, stated.columns()};
    if (!stated.has_columns()) {
      reading.columns = std::lround(std::sqrt(1.0 * reading.bytes.size() / reading.size()));
    }
    if (!reading.fits() || (!stated.has_columns() && reading.rows() != reading.columns)) continue;
    if (type != types[0] && !LooksLikeLand(reading, stated.byte_order())) continue;
    const bool guessed_big =
        stated.byte_order() == v1::BYTE_ORDER_UNSPECIFIED && LooksBigEndian(reading);
    reading.big_endian = guessed_big || stated.byte_order() == v1::BYTE_ORDER_BIG;
    SampleGrid grid = GridOf(file, reading);
    if (guessed_big || type != types[0]) {
      grid.guess = Text("as ", grid.columns, " by ", grid.rows, " ", NameOfType(type), " samples",
                        guessed_big ? " in big-endian byte order" : "",
                        " (see --raw-type and --byte-order).");
    }
    return grid;
  }
  return absl::InvalidArgumentError(Text(
      "its ", file.content.bytes.size(), " bytes are not ",
      stated.has_columns() ? Text("rows of ", stated.columns(), " ") : "a square of ",
      NameOfType(types[0]), " samples; it may be cut short, or need --raw-type or --raw-columns ",
      "(terrain.heightMap.raw)"));
}

}  // namespace citygen
