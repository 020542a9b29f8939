#include <iostream>

#include "client/cli/arguments.h"
#include "client/cli/console.h"
#include "client/cli/output.h"
#include "core/import/isolation/reader_process.h"

int main(int argc, char** argv) try {
  citygen::BecomeReaderIfAsked(argc, argv);
  citygen::IsolateReaders({.only_fragile = true});
  using citygen::cli::Arguments;
  const std::variant<Arguments, int> parsed = citygen::cli::ParseArguments(argc, argv);
  if (const int* exit_code = std::get_if<int>(&parsed)) return *exit_code;
  const auto& arguments = std::get<Arguments>(parsed);

  citygen::cli::DiscardOutputOnSignals();
  absl::Status status = arguments.command(arguments);
  if (!std::cout.flush()) status.Update(absl::DataLossError("cannot write to standard output"));
  if (status.ok()) return 0;
  std::cerr << "citygen: " << citygen::cli::Printable(std::string(status.message())) << '\n';
  return 1;
} catch (const std::exception& error) {
  std::cerr << "citygen: " << error.what() << '\n';
  return 1;
}
