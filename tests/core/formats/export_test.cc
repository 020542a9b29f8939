#include "core/formats/export.h"

#include <gmock/gmock.h>

#include <map>
#include <nlohmann/json.hpp>

#include "core/document/asset_refs.h"
#include "core/formats/zip.h"
#include "tests/support/random_city.h"

namespace citygen {
namespace {

struct Files final : FileSink {
  absl::Status Open(std::string_view name) override {
    EXPECT_TRUE(all.emplace(latest = name, "").second) << name;
    return absl::OkStatus();
  }
  absl::Status Write(std::string_view bytes) override {
    all.at(latest).append(bytes);
    return absl::OkStatus();
  }

  std::map<std::string, std::string> all;
  std::string latest;
};

std::shared_ptr<const CityBuild> SmallCity(int threads) {
  const ThreadPool pool(threads);
  return Generator(pool).Build(CityModel::Load(RandomCity(Key(2), 300), NoAssets()).value());
}

v1::ExportOptions OptionsFor(v1::ExportFormat format) {
  v1::ExportOptions options;
  options.set_format(format);
  return options;
}

std::string Streamed(const CityBuild& build, v1::ExportFormat format) {
  std::string bytes;
  const absl::Status status =
      ExportStream(build, NoAssets(), OptionsFor(format), [&](std::string_view more) {
        bytes.append(more);
        return absl::OkStatus();
      });
  EXPECT_TRUE(status.ok()) << status;
  return bytes;
}

TEST(Export, AStreamHasTheFormatsFilesWhateverTheThreadsOfTheBuild) {
  const auto one = SmallCity(1);
  const auto many = SmallCity(3);
  for (const Format& format : Formats()) {
    Files files;
    ASSERT_TRUE(ExportFiles(*one, NoAssets(), OptionsFor(format.id), files).ok())
        << format.extension;
    Files streamed;
    const std::string stream = Streamed(*many, format.id);
    if (format.several_files) {
      ASSERT_TRUE(Unzip(stream, streamed).ok());
    } else {
      streamed.all[files.latest] = stream;
    }
    EXPECT_TRUE(files.all == streamed.all) << format.extension;
    EXPECT_EQ(files.all.size() > 1, format.several_files) << format.extension;
  }
}

TEST(Export, StopsAtTheFirstErrorOfItsSink) {
  const auto build = SmallCity(1);
  for (const auto format :
       {v1::EXPORT_FORMAT_GLB, v1::EXPORT_FORMAT_GEOJSON, v1::EXPORT_FORMAT_SVG}) {
    int calls = 0;
    const auto full = [&](std::string_view) {
      return absl::DataLossError(std::to_string(++calls));
    };
    EXPECT_EQ(ExportStream(*build, NoAssets(), OptionsFor(format), full), absl::DataLossError("1"));
    EXPECT_EQ(calls, 1);
  }
}

TEST(Export, GeoJsonHasEachThingOfThePlan) {
  const auto build = SmallCity(1);
  const nlohmann::json exported =
      nlohmann::json::parse(Streamed(*build, v1::EXPORT_FORMAT_GEOJSON));
  std::map<std::string, size_t> kinds;
  for (const auto& feature : exported.at("features")) ++kinds[feature.at("properties").at("kind")];
  const Plan plan = build->CityPlan();
  ASSERT_GT(plan.buildings.size(), 10);
  EXPECT_EQ(kinds["building"], plan.buildings.size());
  EXPECT_EQ(kinds["lot"], plan.lots.size());
  EXPECT_EQ(kinds["street"], plan.streets.size());
  EXPECT_EQ(kinds["cell"], plan.cells.size());
}

TEST(Export, KnowsAFormatByItsExtensionInEitherCase) {
  EXPECT_EQ(FormatOfFile("Town.GLB").value()->id, v1::EXPORT_FORMAT_GLB);
  EXPECT_EQ(FormatOfFile("a.b.geojson").value()->id, v1::EXPORT_FORMAT_GEOJSON);
  EXPECT_THAT(FormatOfFile("town.doc").status().ToString(), testing::HasSubstr(".glb"));
}

}  // namespace
}  // namespace citygen
