// The files that cities name, known by their SHA-256 alone. Safe to use from any thread.

#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <utility>

#include "core/assets/asset_source.h"
#include "server/base/clock.h"
#include "server/base/limits.h"
#include "server/store/store.h"

namespace google::protobuf {
class Message;
}

namespace citygen::server {

// Cuts each path down to its file name: a client's folders are nobody else's business.
void KeepOnlyFileNames(google::protobuf::Message& message);

class Assets final : public AssetSource {
 public:
  struct Part {
    std::string author;
    std::string sha256;
    uint64_t size = 0;  // Of the whole file.
    uint64_t offset = 0;
    std::string_view data;
  };
  struct Progress {
    uint64_t received = 0;
    bool complete = false;
  };

  Assets(Store& store, const Limits& limits) : store_(store), limits_(limits) {}

  // Never looks at the path.
  absl::StatusOr<std::shared_ptr<const std::string>> Read(const v1::AssetRef& ref) const override;

  // 0 for one that is unknown: reading it will say what is wrong.
  uint64_t StoredBytes(const v1::AssetRef& ref) const;

  // An estimate of the memory that reading the files which `message` names will take.
  uint64_t ReadingBytes(const google::protobuf::Message& message) const;

  // Parts are collected in memory, and stored once the whole has the hash that was claimed.
  absl::StatusOr<Progress> Upload(const Part& part);

  // Forgets uploads that were abandoned.
  void Tick(Clock::time_point now);

 private:
  struct Unfinished {
    std::string bytes;
    Clock::time_point touched;
  };

  bool IsUnfinished(const std::pair<std::string, std::string>& key);

  Store& store_;
  const Limits& limits_;

  std::mutex mutex_;
  // By author too, so that nobody can spoil another's upload.
  std::map<std::pair<std::string, std::string>, Unfinished> unfinished_;
  uint64_t unfinished_bytes_ = 0;
};

}  // namespace citygen::server
