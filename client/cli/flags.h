#pragma once

#include <CLI/CLI.hpp>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "citygen/v1/viewport.pb.h"
#include "core/base/append.h"
#include "core/base/text.h"

namespace citygen::cli {

// Declares a command's options. All are taken as text: CLI11's own conversions read "010" as 8 and
// "-1" as a huge count, and each type that they are used for is slow to compile.
class Flags {
 public:
  explicit Flags(CLI::App* app) : app_(app) {}

  void Group(const char* title) { app_->option_defaults()->group(title); }

  CLI::Option* Each(const char* name, const char* form, const std::string& meaning,
                    const std::function<bool(const std::string&)>& take) {
    const auto take_all = [=](const CLI::results_t& values) {
      for (const std::string& value : values) {
        if (!value.empty() && take(value)) continue;
        throw CLI::ValidationError(name, Text("expected ", form, ", not ", Quote(value)));
      }
      return true;
    };
    // With text of its own, an option's help does not list all that it needs and excludes.
    return app_->add_option(name, take_all, meaning)->option_text(name[0] == '-' ? form : " ");
  }
  CLI::Option* Word(const char* name, const char* form, const std::string& meaning,
                    std::string& word) {
    return Each(name, form, meaning, [&](const std::string& text) { return word = text, true; });
  }
  CLI::Option* Words(const char* name, const char* form, const char* meaning,
                     std::vector<std::string>& words) {
    const auto take = [&](const std::string& text) { return words.push_back(text), true; };
    return Each(name, form, meaning, take)->take_all();
  }
  // `choices` has bars between them.
  CLI::Option* Choice(const char* name, const char* choices, const char* meaning,
                      std::string& choice) {
    return Each(name, choices, meaning, [choices, &choice](const std::string& text) {
      choice = absl::AsciiStrToLower(text);
      return choice.find('|') == std::string::npos &&
             Text("|", choices, "|").find(Text("|", choice, "|")) != std::string::npos;
    });
  }
  CLI::Option* Number(const char* name, const char* form, const char* meaning,
                      std::optional<double>& number) {
    return Each(name, form, meaning,
                [&](const std::string& text) { return absl::SimpleAtod(text, &number.emplace()); });
  }
  CLI::Option* Count(const char* name, uint64_t most, const char* meaning,
                     const std::function<void(uint64_t)>& take) {
    return Each(name, "N", meaning, [=](const std::string& text) {
      uint64_t count = 0;
      if (!absl::SimpleAtoi(text, &count) || count > most) {
        throw CLI::ValidationError(
            name, Text("expected a whole number from 0 to ", most, ", not ", Quote(text)));
      }
      return take(count), true;
    });
  }
  CLI::Option* Window(const char* meaning, const std::function<v1::Window*()>& window) {
    return Each("--window", "X0,Y0,X1,Y1", meaning, [=](const std::string& text) {
      std::vector<double> sides;
      for (const absl::string_view side : absl::StrSplit(text, ',')) {
        if (!absl::SimpleAtod(side, &sides.emplace_back())) return false;
      }
      if (sides.size() != 4) return false;
      window()->set_min_x(sides[0]);
      window()->set_min_y(sides[1]);
      window()->set_max_x(sides[2]);
      window()->set_max_y(sides[3]);
      return true;
    });
  }
  CLI::Option* Switch(const char* name, const char* meaning, std::function<void()> set) {
    return app_->add_flag_callback(name, std::move(set), meaning)->option_text(" ");
  }
  void Footer(const std::string& text) { app_->footer(text); }

 private:
  CLI::App* app_;
};

}  // namespace citygen::cli
