#include "core/base/status_macros.h"
#include "server/base/names.h"
#include "server/rpc/handlers.h"

namespace citygen::server {
namespace {

// A repeated request id may have been used by a call of another kind, with no results.
template <typename Response>
void Answer(const Receipt& receipt, Response& response) {
  if (!receipt.results.empty()) *response.mutable_result() = receipt.results.front();
}
void Answer(const Receipt& receipt, v1::ApplyEditsResponse& response) {
  response.mutable_results()->Add(receipt.results.begin(), receipt.results.end());
}
void Answer(const Receipt& receipt, v1::UndoResponse& response) {
  response.set_undone_revision(receipt.reverted);
}
void Answer(const Receipt& receipt, v1::RedoResponse& response) {
  response.set_redone_revision(receipt.reverted);
}

template <typename Response, typename Request>
absl::Status Submit(const Exchange& exchange, const Request& request, Submission submission) {
  RETURN_IF_ERROR(CheckLength("request_id", request.request_id()));
  RETURN_IF_ERROR(CheckLength("history_id", request.history_id(), 64));
  ASSIGN_OR_RETURN(SessionPtr session, exchange.Open(request.city_id()));
  submission.author = exchange.caller.author;
  submission.history_id = request.history_id();
  submission.request_id = request.request_id();
  submission.base_revision = request.base_revision();
  submission.arrived = exchange.arrived;
  submission.gone = {exchange.call, &exchange.call->closed()};
  for (const v1::Edit& edit : submission.edits) {
    submission.reading_bytes += exchange.context.assets.ReadingBytes(edit);
  }
  // Holding the session keeps it in memory until the edit is answered.
  submission.done = [call = exchange.call, session](const absl::StatusOr<Receipt>& receipt) {
    if (!receipt.ok()) return call->Finish(receipt.status());
    Response response;
    response.set_revision(receipt->revision);
    Answer(*receipt, response);
    call->Reply(Wire(response.SerializeAsString()));
  };
  return session->sequencer().Submit(std::move(submission));
}

template <typename Response, typename Request>
absl::Status SubmitEdits(const Exchange& exchange, const Request& request,
                         std::vector<v1::Edit> edits) {
  RETURN_IF_ERROR(CheckLength("gesture_id", request.gesture_id()));
  for (v1::Edit& edit : edits) {
    edit.DiscardUnknownFields();
    KeepOnlyFileNames(edit);
    if (!edit.has_set_facade_tile()) continue;
    RETURN_IF_ERROR(CheckFacadeTile(edit.set_facade_tile().tile(), exchange.context.assets));
  }
  return Submit<Response>(exchange, request,
                          {.edits = std::move(edits),
                           .gesture_id = request.gesture_id(),
                           .validate_only = request.validate_only()});
}

}  // namespace

absl::Status Handle(const Exchange& exchange, v1::ApplyEditsRequest& request) {
  if (request.edits().empty()) return absl::InvalidArgumentError("edits must hold at least one");
  RETURN_IF_ERROR(
      CheckLimit(exchange.context.settings.limits, &Limits::batch, request.edits_size()));
  return SubmitEdits<v1::ApplyEditsResponse>(exchange, request,
                                             {request.edits().begin(), request.edits().end()});
}

absl::Status Handle(const Exchange& exchange, v1::MoveNodeRequest& request) {
  v1::Edit edit;
  v1::MoveNode& move = *edit.mutable_move_node();
  move.set_id(request.node_id());
  move.set_x(request.x());
  move.set_y(request.y());
  return SubmitEdits<v1::MoveNodeResponse>(exchange, request, {edit});
}

absl::Status Handle(const Exchange& exchange, v1::SetCellParamsRequest& request) {
  v1::Edit edit;
  v1::SetCellParams& set = *edit.mutable_set_cell_params();
  set.set_id(request.cell_id());
  *set.mutable_params() = request.params();
  if (request.has_update_mask()) *set.mutable_update_mask() = request.update_mask();
  return SubmitEdits<v1::SetCellParamsResponse>(exchange, request, {edit});
}

absl::Status Handle(const Exchange& exchange, v1::UndoRequest& request) {
  if (request.skip() && !request.cancel_gesture_id().empty()) {
    return absl::InvalidArgumentError("skip cannot be set together with cancel_gesture_id");
  }
  return Submit<v1::UndoResponse>(exchange, request,
                                  {.kind = v1::REVISION_KIND_UNDO,
                                   .skip = request.skip(),
                                   .cancel_gesture_id = request.cancel_gesture_id()});
}

absl::Status Handle(const Exchange& exchange, v1::RedoRequest& request) {
  return Submit<v1::RedoResponse>(exchange, request,
                                  {.kind = v1::REVISION_KIND_REDO, .skip = request.skip()});
}

}  // namespace citygen::server
