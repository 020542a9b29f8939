#include "core/import/models/obj_text.h"

#include <algorithm>
#include <optional>

#include "absl/strings/numbers.h"
#include "core/import/files/plain_text.h"

namespace citygen {
namespace {

std::string_view TakeWord(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \t"));
  text = Trimmed(text.substr(word.size()));
  return word;
}

// Up to three, with either decimal mark.
std::vector<double> TakeNumbers(std::string_view& text) {
  std::vector<double> numbers;
  for (std::string_view rest = text; numbers.size() < 3; text = rest) {
    std::string word(TakeWord(rest));
    std::ranges::replace(word, ',', '.');
    float number = 0;
    if (!absl::SimpleAtof(word, &number)) break;
    numbers.push_back(number);
  }
  return numbers;
}

MtlMaterial::Map ReadMap(std::string_view text) {
  constexpr std::string_view kOneWord[] = {"-blendu", "-blendv", "-bm",         "-boost",
                                           "-cc",     "-clamp",  "-colorspace", "-imfchan",
                                           "-texres", "-type"};
  MtlMaterial::Map map;
  for (std::string_view rest = text; text.starts_with('-'); text = rest) {
    const std::string option = Lowered(TakeWord(rest));
    if (std::ranges::count(kOneWord, option) > 0) {
      TakeWord(rest);
      continue;
    }
    const std::vector<double> numbers = TakeNumbers(rest);
    if (numbers.empty()) break;
    if (option == "-s") map.scale = {numbers[0], numbers.size() > 1 ? numbers[1] : 1};
    if (option == "-o") map.offset = {numbers[0], numbers.size() > 1 ? numbers[1] : 0};
  }
  map.file = WithoutQuotes(text);
  return map;
}

}  // namespace

void ForEachStatement(std::string_view text,
                      absl::FunctionRef<void(const std::string&, std::string_view)> take) {
  std::string joined;
  while (!text.empty()) {
    std::string_view line = Trimmed(TakeLine(text));
    if (line.empty() || line.starts_with('#')) continue;
    if (line.ends_with('\\')) {
      for (joined = line; joined.ends_with('\\'); joined += Trimmed(TakeLine(text)))
        joined.back() = ' ';
      line = joined;
    }
    const std::string keyword = Lowered(TakeWord(line));
    take(keyword, line);
  }
}

std::string_view WithoutQuotes(std::string_view name) {
  const bool quoted =
      name.size() >= 2 && name.front() == '"' && name.find('"', 1) == name.size() - 1;
  return quoted ? name.substr(1, name.size() - 2) : name;
}

void ReadMtl(std::string_view text, std::vector<MtlMaterial>& materials) {
  const size_t before = materials.size();
  bool dissolve_given = false;
  ForEachStatement(text, [&](const std::string& keyword, std::string_view rest) {
    if (keyword == "newmtl") {
      materials.push_back({std::string(rest)});
      dissolve_given = false;
    }
    if (materials.size() == before) return;
    MtlMaterial& material = materials.back();
    if (keyword == "map_kd") material.picture = ReadMap(rest);
    if (keyword == "map_d") material.mask = ReadMap(rest);
    const std::vector<double> numbers = TakeNumbers(rest);
    if (numbers.empty()) return;
    if (keyword == "kd") {
      material.colour = {numbers[0], numbers[numbers.size() / 2], numbers.back()};
      if (std::ranges::max(numbers) > 2) material.colour = material.colour * (1.0 / 255);
    }
    dissolve_given = dissolve_given || keyword == "d";
    if (keyword == "d") material.opacity = numbers[0];
    if (keyword == "tr" && !dissolve_given) material.opacity = 1 - numbers[0];
  });
}

}  // namespace citygen
