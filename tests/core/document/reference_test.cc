// docs/parameters.md is written from the ParamSpecs. To bring it up to date:
//
//   CITYGEN_WRITE_DOCS=1 ctest --test-dir build -R '^document$'

#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "citygen/v1/city.pb.h"
#include "citygen/v1/options.pb.h"
#include "citygen/v1/recipe.pb.h"
#include "core/document/fields.h"

namespace citygen {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;

constexpr char kPage[] = "docs/parameters.md";

constexpr char kIntroduction[] = R"(# Parameters

Every value that a city file, an edit or a recipe can set, by its JSON path. [Cities](cities.md) says
how values are inherited, and `ListPresets` gives those of each preset.

A deviance is relative: a value v with deviance d is drawn evenly from v (1 - d / 2) to v (1 + d / 2).

This page is written from the protos by `CITYGEN_WRITE_DOCS=1 ctest --test-dir build -R '^document$'`.
)";

constexpr char kInactiveIntroduction[] = R"(
## Parameters that are not in force

In these cases a parameter of a cell or a road is kept, but changes nothing, and the editor disables
it. A list counts as its length. `text_map`, `flat_land` and `fixed_course` are 1 if the city or the
road has one.

| field or group | when |
| --- | --- |
)";

std::string Allowed(const FieldDescriptor& field, const v1::ParamSpec& spec) {
  if (field.enum_type() != nullptr) {
    return "`" + absl::StrReplaceAll(ListChoices(*field.enum_type()), {{", ", "`, `"}}) + "`";
  }
  if (spec.has_min()) {
    return absl::StrFormat("%.10g to %.10g%s%s", spec.min(), spec.max(),
                           spec.unit().empty() ? "" : " ", spec.unit());
  }
  if (field.is_repeated()) return "a list";
  return field.type() == FieldDescriptor::TYPE_BOOL ? "true, false" : "text";
}

std::string Rows(const Descriptor& type, const std::string& path) {
  std::string rows;
  for (int i = 0; i < type.field_count(); ++i) {
    const FieldDescriptor& field = *type.field(i);
    const std::string name = JoinPath(path, field.json_name());
    if (field.options().HasExtension(v1::param)) {
      const v1::ParamSpec& spec = field.options().GetExtension(v1::param);
      absl::StrAppendFormat(&rows, "| `%s` | %s | %s |\n", name, Allowed(field, spec),
                            spec.meaning());
    }
    const Descriptor* group = field.message_type();
    if (group != nullptr && group != v1::AssetRef::descriptor() &&
        group != v1::Terrain::descriptor() && group != v1::Model::descriptor()) {
      rows += Rows(*group, field.is_repeated() ? name + "[]" : name);
    }
  }
  return rows;
}

std::string InWords(const v1::Condition& test) {
  const auto choices = [](const auto& names) { return absl::StrJoin(names, "` or `"); };
  std::string text = "`" + test.field() + "`";
  if (!test.any_of().empty()) text += " is `" + choices(test.any_of()) + "`";
  if (!test.none_of().empty()) text += " is not `" + choices(test.none_of()) + "`";
  if (test.has_at_least()) absl::StrAppendFormat(&text, " ≥ %g", test.at_least());
  if (test.has_at_most()) absl::StrAppendFormat(&text, " ≤ %g", test.at_most());
  if (test.has_below()) absl::StrAppendFormat(&text, " < %g", test.below());
  return text;
}

std::string InactiveRows(const Descriptor& type, const std::string& path) {
  std::string rows;
  for (int i = 0; i < type.field_count(); ++i) {
    const FieldDescriptor& field = *type.field(i);
    const std::string name = JoinPath(path, field.name());
    for (const v1::Inactive& rule : field.options().GetRepeatedExtension(v1::inactive)) {
      std::vector<std::string> tests;
      for (const v1::Condition& test : rule.when()) tests.push_back(InWords(test));
      const std::string exempt = absl::StrJoin(rule.exempt(), "`, `");
      absl::StrAppendFormat(&rows, "| `%s`%s | %s |\n", name,
                            exempt.empty() ? "" : ", but for `" + exempt + "`",
                            absl::StrJoin(tests, ", and "));
    }
    if (field.message_type() != nullptr) rows += InactiveRows(*field.message_type(), name);
  }
  return rows;
}

TEST(ReferenceTest, ThePageIsCurrent) {
  const std::pair<const char*, const Descriptor*> sections[] = {
      {"Cells", v1::CellParams::descriptor()},
      {"Roads", v1::RoadParams::descriptor()},
      {"Terrain", v1::Terrain::descriptor()},
      {"Facade tiles", v1::FacadeTile::descriptor()},
      {"Models", v1::Model::descriptor()},
      {"The infinite layout", v1::InfiniteLayout::descriptor()},
      {"Recipes", v1::CityRecipe::descriptor()}};
  std::string page = kIntroduction;
  for (const auto& [title, type] : sections) {
    absl::StrAppendFormat(&page,
                          "\n## %s\n\n| field | allowed | meaning |\n| --- | --- | --- |\n%s",
                          title, Rows(*type, ""));
  }
  page += kInactiveIntroduction + InactiveRows(*v1::CellParams::descriptor(), "") +
          InactiveRows(*v1::RoadParams::descriptor(), "");
  if (std::getenv("CITYGEN_WRITE_DOCS") != nullptr) std::ofstream(kPage) << page;
  std::stringstream saved;
  saved << std::ifstream(kPage).rdbuf();
  EXPECT_EQ(saved.str(), page) << "Run the command at the top of " << kPage;
}

}  // namespace
}  // namespace citygen
