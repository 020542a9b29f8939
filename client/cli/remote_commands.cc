#include <google/protobuf/util/time_util.h>

#include <iostream>
#include <random>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/city_zip.h"
#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/input.h"
#include "client/cli/output.h"
#include "client/cli/transfer.h"
#include "core/base/append.h"
#include "core/document/json.h"
#include "core/formats/export.h"
#include "core/formats/zip.h"

namespace citygen::cli {
namespace {

namespace fs = std::filesystem;
using Stub = Connection::Stub;

// A larger document travels as an asset.
constexpr size_t kLargestInlineCity = 900'000;

// With one, a call that is tried again is done only once.
std::string RequestId(const Arguments& arguments) {
  if (!arguments.request_id.empty()) return arguments.request_id;
  std::random_device random;
  return absl::StrFormat("cli-%08x%08x%08x", random(), random(), random());
}

template <typename Request>
Request ChangeRequest(const Arguments& arguments) {
  Request request;
  request.set_city_id(arguments.city_id);
  request.set_request_id(RequestId(arguments));
  request.set_base_revision(arguments.revision);
  return request;
}

void PrintResult(int number, const v1::EditResult& result) {
  const auto print = [number](std::string_view what, const auto& ids) {
    if (!ids.empty()) std::cout << Text("edit ", number, ": ", what, absl::StrJoin(ids, " "), "\n");
  };
  print("new nodes ", result.new_node_ids());
  print("new roads ", result.new_road_ids());
  print("new cells ", result.new_cell_ids());
  for (const v1::Snap& snap : result.snaps()) {
    std::cout << Text("edit ", number, ": joined ",
                      snap.road_id() != 0 ? Text("road ", snap.road_id(), " at ") : "", "node ",
                      snap.node_id(), " (", Decimal{snap.position().x(), 2}, ", ",
                      Decimal{snap.position().y(), 2}, ")\n");
  }
  for (const std::string& note : result.notes()) {
    std::cerr << Text("edit ", number, ": ", Printable(note), "\n");
  }
}

}  // namespace

absl::Status Create(const Arguments& arguments) {
  v1::CreateCityRequest request;
  request.set_city_id(arguments.city_id);
  if (!arguments.city_id.empty()) request.set_request_id(RequestId(arguments));
  v1::City& city = *request.mutable_city();
  OutputFiles scratch;
  fs::path folder = fs::path(arguments.input).parent_path();
  if (IsZip(arguments.input)) {
    ASSIGN_OR_RETURN(folder, UnpackCity(arguments.input, scratch, city));
  } else {
    RETURN_IF_ERROR(ReadMessage(arguments.input, city));
  }
  ASSIGN_OR_RETURN(const Connection server, Connection::Open(arguments));
  RETURN_IF_ERROR(UploadAssets(server, folder, city, arguments.quiet));
  if (city.ByteSizeLong() > kLargestInlineCity) {
    ASSIGN_OR_RETURN(const std::string hash,
                     Upload(server, arguments.input, city.SerializeAsString(), arguments.quiet));
    request.set_city_sha256(hash);
  }
  ASSIGN_OR_RETURN(const auto reply, server.Call(&Stub::CreateCity, request));
  std::cout << Printable(reply.info().city_id()) << '\n';
  return absl::OkStatus();
}

absl::Status Edit(const Arguments& arguments) {
  v1::EditBatch batch;
  RETURN_IF_ERROR(ReadMessage(arguments.input, batch));
  ASSIGN_OR_RETURN(const Connection server, Connection::Open(arguments));
  RETURN_IF_ERROR(
      UploadAssets(server, fs::path(arguments.input).parent_path(), batch, arguments.quiet));
  auto request = ChangeRequest<v1::ApplyEditsRequest>(arguments);
  request.set_validate_only(arguments.validate_only);
  request.mutable_edits()->Swap(batch.mutable_edits());
  ASSIGN_OR_RETURN(const auto reply, server.Call(&Stub::ApplyEdits, request));
  if (arguments.json) {
    std::cout << JsonLine(reply);
    return absl::OkStatus();
  }
  std::cout << (arguments.validate_only ? "valid at revision " : "revision ") << reply.revision()
            << '\n';
  for (int i = 0; i < reply.results_size(); ++i) PrintResult(i + 1, reply.results(i));
  return absl::OkStatus();
}

absl::Status Undo(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Connection server, Connection::Open(arguments));
  auto request = ChangeRequest<v1::UndoRequest>(arguments);
  request.set_skip(arguments.skip);
  ASSIGN_OR_RETURN(const auto reply, server.Call(&Stub::Undo, request));
  std::cout << Text("revision ", reply.revision(), arguments.skip ? " skips " : " undoes ",
                    reply.undone_revision(), "\n");
  return absl::OkStatus();
}

absl::Status Redo(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Connection server, Connection::Open(arguments));
  auto request = ChangeRequest<v1::RedoRequest>(arguments);
  request.set_skip(arguments.skip);
  ASSIGN_OR_RETURN(const auto reply, server.Call(&Stub::Redo, request));
  std::cout << Text("revision ", reply.revision(), arguments.skip ? " skips" : " reverses",
                    " the undo at ", reply.redone_revision(), "\n");
  return absl::OkStatus();
}

absl::Status Get(const Arguments& arguments) {
  const fs::path path = arguments.output;
  OutputFiles output;
  if (!path.empty()) RETURN_IF_ERROR(output.Prepare(path));
  ASSIGN_OR_RETURN(const Connection server, Connection::Open(arguments));
  v1::GetCityRequest request;
  request.set_city_id(arguments.city_id);
  request.set_revision(arguments.revision);
  if (arguments.viewport.has_window()) *request.mutable_window() = arguments.viewport.window();
  v1::City city;
  uint64_t revision = 0;
  do {
    ASSIGN_OR_RETURN(const auto page, server.Call(&Stub::GetCity, request));
    city.MergeFrom(page.city());
    revision = page.revision();
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  if (path.empty()) {
    std::cout << ToJson(city);
    return absl::OkStatus();
  }
  const auto write_document = [&](const fs::path& name, FileSink& files) {
    RETURN_IF_ERROR(files.Open(name.string()));
    return files.Write(ToJson(city));
  };
  if (IsZip(path)) {
    const auto write_all = [&](FileSink& files) {
      RETURN_IF_ERROR(DownloadAssets(server, revision, arguments.city_id, {}, city, files));
      return write_document(arguments.city_id + ".json", files);
    };
    RETURN_IF_ERROR(output.Open(path.filename().string()));
    RETURN_IF_ERROR(Zip(write_all, [&](std::string_view bytes) { return output.Write(bytes); }));
  } else {
    if (!output.is_stream()) {
      RETURN_IF_ERROR(
          DownloadAssets(server, revision, path.stem(), path.parent_path(), city, output));
    }
    RETURN_IF_ERROR(write_document(path.filename(), output));
  }
  RETURN_IF_ERROR(output.Commit());
  if (!arguments.quiet)
    std::cerr << Text("Wrote ", output.Summary(), ": revision ", revision, "\n");
  return absl::OkStatus();
}

absl::Status Export(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Format* format, FormatOfFile(arguments.output));
  v1::ExportCityRequest request;
  request.set_city_id(arguments.city_id);
  request.set_revision(arguments.revision);
  v1::ExportOptions& options = *request.mutable_options() = arguments.export_options;
  options.set_format(format->id);
  options.set_name(fs::path(arguments.output).filename());
  OutputFiles output;
  RETURN_IF_ERROR(output.Prepare(arguments.output, format->several_files));
  if (!format->several_files) RETURN_IF_ERROR(output.Open(options.name()));
  ASSIGN_OR_RETURN(const Connection server, Connection::Open(arguments));

  std::optional<Progress> progress(std::in_place, "Exporting", arguments.quiet);
  std::string zip;
  uint64_t revision = 0;
  RETURN_IF_ERROR(server.Stream(&Stub::ExportCity, request, [&](const auto& part) {
    revision = std::max(revision, part.revision());
    if (!format->several_files) return output.Write(part.data());
    zip += part.data();
    return absl::OkStatus();
  }));
  if (format->several_files) RETURN_IF_ERROR(Unzip(zip, output));
  RETURN_IF_ERROR(output.Commit());
  progress.reset();
  if (!arguments.quiet)
    std::cerr << Text("Wrote ", output.Summary(), ": revision ", revision, "\n");
  return absl::OkStatus();
}

absl::Status List(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Connection server, Connection::Open(arguments));
  v1::ListCitiesRequest request;
  do {
    ASSIGN_OR_RETURN(const auto page, server.Call(&Stub::ListCities, request));
    for (const v1::CityInfo& city : page.cities()) {
      google::protobuf::Timestamp changed = city.update_time();
      changed.clear_nanos();
      std::cout << (arguments.json
                        ? JsonLine(city)
                        : absl::StrFormat("%-24s revision %-8d %s\n", Printable(city.city_id()),
                                          city.revision(),
                                          google::protobuf::util::TimeUtil::ToString(changed)));
    }
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return absl::OkStatus();
}

absl::Status Delete(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Connection server, Connection::Open(arguments));
  v1::DeleteCityRequest request;
  request.set_city_id(arguments.city_id);
  return server.Call(&Stub::DeleteCity, request).status();
}

}  // namespace citygen::cli
