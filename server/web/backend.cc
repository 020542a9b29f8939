#include "server/web/backend.h"

#include <grpcpp/channel.h>
#include <grpcpp/generic/generic_stub.h>

#include <thread>
#include <utility>
#include <vector>

namespace citygen::web {
namespace {

// Every tag in the queue is one of these, owned by the queue.
using Step = std::function<void(bool ok)>;

Metadata Copy(const std::multimap<grpc::string_ref, grpc::string_ref>& from) {
  Metadata metadata;
  for (const auto& [name, value] : from) {
    metadata.emplace_back(std::string(name.data(), name.size()),
                          std::string(value.data(), value.size()));
  }
  return metadata;
}

// On the wire, unary and server-streaming calls are streams with one request.
class StreamCall final : public Call, public std::enable_shared_from_this<StreamCall> {
 public:
  StreamCall(const CallRequest& request, grpc::GenericStub& stub, grpc::CompletionQueue& queue)
      : method_(request.method) {
    for (const auto& [name, value] : request.metadata) context_.AddMetadata(name, value);
    if (request.timeout) context_.set_deadline(std::chrono::system_clock::now() + *request.timeout);
    const grpc::Slice slice(request.message);
    buffer_ = grpc::ByteBuffer(&slice, 1);
    stream_ = stub.PrepareCall(&context_, method_, &queue);
  }

  void Next(std::function<void(Reply)> done) override {
    done_ = std::move(done);
    if (std::exchange(started_, true)) return Read(true);
    stream_->StartCall(Then(&StreamCall::Write));
  }

  void Cancel() override { context_.TryCancel(); }

 private:
  Step* Then(void (StreamCall::*step)(bool)) {
    return new Step([self = shared_from_this(), step](bool ok) { (*self.*step)(ok); });
  }

  // A step that fails leads on to a read that fails, and so to the status.
  void Write(bool) { stream_->WriteLast(buffer_, {}, Then(&StreamCall::Read)); }

  void Read(bool) {
    buffer_.Clear();
    stream_->Read(&buffer_, Then(&StreamCall::DeliverMessage));
  }

  void DeliverMessage(bool ok) {
    if (!ok) return stream_->Finish(&status_, Then(&StreamCall::DeliverEnd));
    std::vector<grpc::Slice> slices;
    buffer_.Dump(&slices);
    std::string message;
    message.reserve(buffer_.Length());
    for (const grpc::Slice& slice : slices) {
      message.append(reinterpret_cast<const char*>(slice.begin()), slice.size());
    }
    Deliver({.message = std::move(message)});
  }

  void DeliverEnd(bool) {
    Deliver(
        {.status = {static_cast<absl::StatusCode>(status_.error_code()), status_.error_message()},
         .trailers = Copy(context_.GetServerTrailingMetadata())});
  }

  void Deliver(Reply reply) {
    if (!std::exchange(replied_, true)) reply.headers = Copy(context_.GetServerInitialMetadata());
    std::exchange(done_, nullptr)(std::move(reply));
  }

  const std::string method_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream_;
  grpc::ByteBuffer buffer_;
  grpc::Status status_;
  std::function<void(Reply)> done_;
  bool started_ = false;
  bool replied_ = false;
};

class QueueBackend final : public Backend {
 public:
  explicit QueueBackend(const std::shared_ptr<grpc::Channel>& channel)
      : stub_(channel), thread_([this] {
          void* tag = nullptr;
          bool ok = false;
          while (queue_.Next(&tag, &ok)) (*std::unique_ptr<Step>(static_cast<Step*>(tag)))(ok);
        }) {}

  ~QueueBackend() override {
    queue_.Shutdown();
    thread_.join();
  }

  std::shared_ptr<Call> Prepare(const CallRequest& request) override {
    return std::make_shared<StreamCall>(request, stub_, queue_);
  }

 private:
  grpc::GenericStub stub_;
  grpc::CompletionQueue queue_;
  std::thread thread_;
};

}  // namespace

std::unique_ptr<Backend> Backend::Create(const std::shared_ptr<grpc::Channel>& channel) {
  return std::make_unique<QueueBackend>(channel);
}

}  // namespace citygen::web
