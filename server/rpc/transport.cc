// This uses a completion queue, because the callback API of gRPC 1.51 sleeps for 100 ms at a time
// on an idle server. On the wire a unary call is a stream of one message, so one class serves both.

#include "server/rpc/transport.h"

#include <grpc/grpc.h>
#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/health_check_service_interface.h>

#include <mutex>
#include <optional>
#include <thread>

#include "absl/synchronization/mutex.h"
#include "citygen/v1/city_service.grpc.pb.h"
#include "core/base/assert.h"
#include "core/base/hand_over.h"
#include "core/base/status_macros.h"
#include "server/base/acceptor.h"
#include "server/base/limits.h"
#include "server/base/log.h"
#include "server/rpc/grpc_status.h"
#include "server/rpc/inflate.h"
#include "server/rpc/tls_credentials.h"

namespace citygen::server {
namespace {

using Writer = grpc::ServerAsyncWriter<grpc::ByteBuffer>;

constexpr std::chrono::seconds kShutdownGrace(1);

// What the completion queue returns. It runs once.
using Event = std::function<void(bool)>;

Event* NewEvent(Event event) { return HandOver(new Event(std::move(event))); }

const google::protobuf::ServiceDescriptor& Descriptor() {
  return *v1::GetCityRequest::descriptor()->file()->service(0);
}

class RawService final : public v1::CityService::Service {
 public:
  RawService() {
    for (int i = 0; i < Descriptor().method_count(); ++i) MarkMethodRaw(i);
  }
  using grpc::Service::RequestAsyncServerStreaming;
};

grpc::ByteBuffer ToBuffer(const Wire& wire) {
  using Owner = std::shared_ptr<const void>;
  std::vector<grpc::Slice> slices;
  slices.reserve(wire.pieces.size());
  for (const Wire::Piece& piece : wire.pieces) {
    slices.emplace_back(
        const_cast<char*>(piece.bytes.data()), piece.bytes.size(),
        [](void* owner) { delete TakeOver(static_cast<Owner*>(owner)); },
        HandOver(new Owner(piece.owner)));
  }
  return {slices.data(), slices.size()};
}

class GrpcCall final : public Call, public std::enable_shared_from_this<GrpcCall> {
 public:
  GrpcCall(int index, Metrics& metrics) : index_(index), metrics_(metrics) {}

  // Calls `arrived` with the next call of this method, and whether its request could be read;
  // unless the server stops first.
  void Await(RawService& service, grpc::ServerCompletionQueue& queue,
             std::function<void(const std::shared_ptr<Call>&, const absl::Status&)> arrived) {
    const std::lock_guard lock(mutex_);
    auto* done = NewEvent([self = shared_from_this()](bool) { self->Close(); });
    rpc_->context.AsyncNotifyWhenDone(done);
    ++operations_;
    service.RequestAsyncServerStreaming(
        index_, &rpc_->context, &rpc_->request, &rpc_->writer, &queue, &queue,
        NewEvent([self = shared_from_this(), done, arrived = std::move(arrived)](bool ok) {
          if (!ok) {
            delete done;  // gRPC never returns it for a call that did not start.
            return;
          }
          self->ReadRequest();
          arrived(self, Inflate(self->request_));
        }));
  }

  const std::string& method() const override { return Descriptor().method(index_)->name(); }
  const std::string& request() const override { return request_; }
  const std::string& authorization() const override { return authorization_; }
  const std::string& claimed_author() const override { return claimed_author_; }
  const std::atomic<bool>& closed() const override { return closed_; }

  bool Write(const Wire& message, std::function<void(bool)> done) override {
    const std::lock_guard lock(mutex_);
    if (closed_ || outcome_) return false;
    metrics_.Add(Counter::kSentBytes, static_cast<double>(message.size), {method()});
    rpc_->writer.Write(ToBuffer(message), Operation(std::move(done)));
    return true;
  }

  void Reply(const Wire& message) override { End(absl::OkStatus(), &message); }
  void Finish(const absl::Status& status) override { End(status, nullptr); }

  void Abort() override {
    const std::lock_guard lock(mutex_);
    if (!closed_) rpc_->context.TryCancel();
  }

  bool OnClosed(std::function<void()> closed) override {
    const std::lock_guard lock(mutex_);
    if (!closed_) on_closed_ = std::move(closed);
    return !closed_;
  }

  void OnOutcome(std::function<void(const absl::Status&)> ended) override {
    const std::lock_guard lock(mutex_);
    on_outcome_ = std::move(ended);
  }

 private:
  // gRPC cannot shut down while this exists, so it goes as soon as the call is over.
  struct Rpc {
    grpc::ServerContext context;
    grpc::ByteBuffer request;
    Writer writer{&context};
  };

  void ReadRequest() {
    const std::lock_guard lock(mutex_);
    std::vector<grpc::Slice> slices;
    if (rpc_->request.Valid()) rpc_->request.Dump(&slices);
    for (const grpc::Slice& slice : slices) {
      request_.append(reinterpret_cast<const char*>(slice.begin()), slice.size());
    }
    rpc_->request.Clear();
    for (const auto& [key, value] : rpc_->context.client_metadata()) {
      if (key == "authorization") authorization_.assign(value.data(), value.size());
      if (key == "citygen-author" || key == "citygen-author-bin") {
        claimed_author_.assign(value.data(), value.size());
      }
    }
    --operations_;
    Advance();
  }

  void End(const absl::Status& status, const Wire* message) {
    std::function<void(const absl::Status&)> ended;
    {
      const std::lock_guard lock(mutex_);
      if (outcome_) return;
      outcome_ = status;
      ended.swap(on_outcome_);
      if (message != nullptr && !closed_) {
        metrics_.Add(Counter::kSentBytes, static_cast<double>(message->size), {method()});
        finished_ = true;
        rpc_->writer.WriteAndFinish(ToBuffer(*message), {}, grpc::Status::OK, Operation(nullptr));
      }
      Advance();
    }
    if (ended) ended(status);
  }

  void Close() {
    std::function<void()> closed;
    {
      const std::lock_guard lock(mutex_);
      closed_ = true;
      closed.swap(on_closed_);
      Advance();
    }
    if (closed) closed();
  }

  // The tag of an operation that is starting. Needs the lock.
  Event* Operation(std::function<void(bool)> done) {
    ++operations_;
    return NewEvent([self = shared_from_this(), done = std::move(done)](bool ok) {
      {
        const std::lock_guard lock(self->mutex_);
        --self->operations_;
        self->Advance();
      }
      if (done) done(ok);
    });
  }

  // Does what was waiting for the operations to end. Needs the lock.
  void Advance() {
    if (operations_ > 0) return;
    if (closed_) {
      rpc_.reset();
    } else if (outcome_ && !finished_) {
      finished_ = true;
      rpc_->writer.Finish(ToGrpc(*outcome_), Operation(nullptr));
    }
  }

  const int index_;
  Metrics& metrics_;
  std::string request_;
  std::string authorization_;
  std::string claimed_author_;

  std::mutex mutex_;
  std::unique_ptr<Rpc> rpc_ = std::make_unique<Rpc>();
  int operations_ = 0;
  std::optional<absl::Status> outcome_;
  bool finished_ = false;
  std::atomic<bool> closed_ = false;
  std::function<void()> on_closed_;
  std::function<void(const absl::Status&)> on_outcome_;
};

class GrpcTransport final : public Transport {
 public:
  GrpcTransport(std::unique_ptr<Acceptor> acceptor, Metrics& metrics, Handler handler)
      : metrics_(metrics), handler_(std::move(handler)), acceptor_(std::move(acceptor)) {}

  ~GrpcTransport() override {
    acceptor_.reset();
    {
      const std::lock_guard lock(mutex_);
      stopping_ = true;
    }
    if (server_) server_->Shutdown(std::chrono::system_clock::now() + kShutdownGrace);
    queue_->Shutdown();
    for (std::thread& thread : threads_) thread.join();
    Poll();
    server_.reset();
  }

  absl::Status Serve(const TransportOptions& options) {
    gpr_set_log_function([](gpr_log_func_args* entry) {
      Log(entry->severity == GPR_LOG_SEVERITY_ERROR ? Level::kWarning : Level::kDebug, "gRPC",
          {{"message", entry->message}});
    });
    // Debian's Abseil otherwise looks for deadlocks, under one global lock, whenever gRPC locks.
    absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
    // Never matched by grpc_shutdown, which can wait ten seconds for a connection that has gone.
    grpc_init();
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();

    std::shared_ptr<grpc::ServerCredentials> credentials = grpc::InsecureServerCredentials();
    if (options.certificate) {
      tls_ = std::make_shared<TlsCredentials>(*options.certificate);
      credentials = tls_;
    }
    grpc::ServerBuilder builder;
    inlet_ = builder.experimental().AddExternalConnectionAcceptor(
        grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD, credentials);
    builder.RegisterService(&service_);
    builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
    builder.AddChannelArgument(GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0);  // See Inflate.
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 60'000);
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 1'000);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0);
    queue_ = builder.AddCompletionQueue();
    server_ = builder.BuildAndStart();
    if (!server_) return absl::InternalError("gRPC did not start");
    server_->GetHealthCheckService()->SetServingStatus("liveness", true);
    SetReady(true);

    const unsigned threads = std::clamp(std::thread::hardware_concurrency() / 2, 2U, 8U);
    for (unsigned i = 0; i < threads; ++i) {
      for (int method = 0; method < Descriptor().method_count(); ++method) Await(method);
      threads_.emplace_back([this] { Poll(); });
    }
    acceptor_->Start([this](int socket) {
      grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters connection;
      connection.fd = socket;
      // gRPC changes its certificate here, and does not guard that against another connection.
      const std::lock_guard lock(handshake_mutex_);
      inlet_->HandleNewConnection(&connection);
    });
    return absl::OkStatus();
  }

  int port() const override { return acceptor_->port(); }

  std::shared_ptr<grpc::Channel> InProcessChannel() override {
    return server_->InProcessChannel({});
  }

  void SetCertificate(const Certificate& certificate) override {
    CITYGEN_ASSERT(tls_ != nullptr);
    tls_->Set(certificate);
  }

  void SetReady(bool ready) override {
    for (const char* name : {"", v1::CityService::service_full_name()}) {
      server_->GetHealthCheckService()->SetServingStatus(name, ready);
    }
  }

 private:
  void Await(int method) {
    const std::lock_guard lock(mutex_);
    if (stopping_) return;
    std::make_shared<GrpcCall>(method, metrics_)
        ->Await(service_, *queue_, [this, method](const auto& call, const absl::Status& read) {
          read.ok() ? handler_(call) : call->Finish(read);
          Await(method);
        });
  }

  void Poll() {
    void* tag = nullptr;
    for (bool ok = false; queue_->Next(&tag, &ok);) {
      const std::unique_ptr<Event> event(TakeOver(static_cast<Event*>(tag)));
      (*event)(ok);
    }
  }

  Metrics& metrics_;
  const Handler handler_;
  RawService service_;
  std::shared_ptr<TlsCredentials> tls_;
  std::mutex handshake_mutex_;
  std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  std::unique_ptr<grpc::Server> server_;
  std::vector<std::thread> threads_;
  std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor> inlet_;
  std::unique_ptr<Acceptor> acceptor_;

  std::mutex mutex_;
  bool stopping_ = false;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Transport>> Transport::Start(const TransportOptions& options,
                                                            Metrics& metrics, Handler handler) {
  ASSIGN_OR_RETURN(auto acceptor, Acceptor::Listen(options.address));
  auto transport =
      std::make_unique<GrpcTransport>(std::move(acceptor), metrics, std::move(handler));
  RETURN_IF_ERROR(transport->Serve(options));
  return transport;
}

}  // namespace citygen::server
