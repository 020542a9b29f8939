#include <iostream>
#include <thread>

#include "client/cli/commands.h"
#include "client/cli/connection.h"
#include "client/cli/console.h"
#include "core/base/append.h"

namespace citygen::cli {
namespace {

std::string Describe(const v1::Revision& revision) {
  const v1::CityChange& change = revision.change();
  std::string text = revision.kind() == v1::REVISION_KIND_UNDO   ? "undo"
                     : revision.kind() == v1::REVISION_KIND_REDO ? "redo"
                                                                 : "edit";
  std::string records;
  for (const auto& [count, noun] : {std::pair{change.nodes_size(), "node"},
                                    {change.roads_size(), "road"},
                                    {change.cells_size(), "cell"}}) {
    if (count > 0) Append(records, ", ", Counted(count, noun));
  }
  if (change.has_settings()) records += ", settings";
  if (!records.empty()) Append(text, " of", records.substr(1));
  return Text(text, " by ", Printable(revision.author()));
}

std::string Describe(const v1::UpdateMetrics& metrics, const v1::CityCounts& counts) {
  return Text(Counted(metrics.cells_rebuilt(), "cell"), " rebuilt in ",
              Decimal{1000 * metrics.build_seconds(), 1}, " ms; chunks ", metrics.chunks_added(),
              " added, ", metrics.chunks_changed(), " changed, ", metrics.chunks_removed(),
              " removed, ", ByteSize(metrics.chunk_bytes()), "; ",
              Counted(counts.buildings(), "building"));
}

void AddUp(const v1::UpdateMetrics& part, v1::UpdateMetrics& sum) {
  sum.set_cells_rebuilt(sum.cells_rebuilt() + part.cells_rebuilt());
  sum.set_build_seconds(sum.build_seconds() + part.build_seconds());
  sum.set_chunks_added(sum.chunks_added() + part.chunks_added());
  sum.set_chunks_changed(sum.chunks_changed() + part.chunks_changed());
  sum.set_chunks_removed(sum.chunks_removed() + part.chunks_removed());
  sum.set_chunk_bytes(sum.chunk_bytes() + part.chunk_bytes());
}

// Revisions that were built together share the figures on the line of the last, and the commits
// that fill a window share a line.
class Printer {
 public:
  explicit Printer(const Arguments& arguments) : arguments_(arguments) {}

  // False once no more lines are wanted.
  bool Take(const v1::WatchCityResponse& message) {
    pending_.insert(pending_.end(), message.revisions().begin(), message.revisions().end());
    if (!message.has_commit()) return true;
    const v1::Commit& commit = message.commit();
    if (arguments_.json) {
      Discard();
      return Print(JsonLine(commit));
    }
    AddUp(commit.metrics(), cost_);
    if (!commit.complete()) return true;
    const std::string figures = Describe(std::exchange(cost_, {}), commit.counts());
    std::string cause = "snapshot";
    for (const v1::Revision& revision : std::exchange(pending_, {})) {
      if (revision.revision() == commit.revision()) {
        cause = Describe(revision);
      } else if (!Print(Text("revision ", revision.revision(), ": ", Describe(revision), "\n"))) {
        return false;
      }
    }
    // A stream that resumes with nothing new says so with a commit.
    if (std::exchange(last_token_, commit.resume_token()) == commit.resume_token()) return true;
    return Print(Text("revision ", commit.revision(), ": ", cause, "; ", figures, "\n"));
  }

  // What a broken stream left uncommitted comes again.
  void Discard() {
    pending_.clear();
    cost_.Clear();
  }

 private:
  bool Print(const std::string& line) {
    return (std::cout << line << std::flush) && ++lines_ != arguments_.count;
  }

  const Arguments& arguments_;
  std::vector<v1::Revision> pending_;
  v1::UpdateMetrics cost_;
  std::string last_token_;
  uint64_t lines_ = 0;
};

}  // namespace

absl::Status Watch(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Connection server, Connection::Open(arguments));
  v1::WatchCityRequest request;
  request.set_city_id(arguments.city_id);
  request.set_encoding(v1::ENCODING_COMPACT);
  if (arguments.viewport.has_window()) *request.mutable_viewport() = arguments.viewport;
  Printer printer(arguments);
  bool wanted = true;
  bool connected = false;
  auto last_heard = std::chrono::steady_clock::now();
  const auto take = [&](const v1::WatchCityResponse& message) {
    connected = true;
    last_heard = std::chrono::steady_clock::now();
    if (message.commit().complete() || (arguments.json && message.has_commit()))
      request.set_resume_token(message.commit().resume_token());
    wanted = printer.Take(message);
    return wanted ? absl::OkStatus() : absl::CancelledError();
  };
  for (;;) {
    absl::Status status =
        server.Stream(&Connection::Stub::WatchCity, request, take, /*with_deadline=*/false);
    if (!wanted) return absl::OkStatus();
    const std::chrono::seconds patience(arguments.server.timeout_seconds);
    if (!absl::IsUnavailable(status) || request.resume_token().empty() ||
        (patience.count() > 0 && std::chrono::steady_clock::now() > last_heard + patience)) {
      return status;
    }
    if (std::exchange(connected, false)) std::cerr << "The server went away; trying again.\n";
    printer.Discard();
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
  }
}

}  // namespace citygen::cli
