#include "core/import/models/fbx_records.h"

#include <cstring>

#include "core/import/models/raw_model.h"

namespace citygen {
namespace {

constexpr size_t kFbxHeaderBytes = 27;  // Its last four are the version.
constexpr uint64_t kFirstWideVersion = 7500;
constexpr int kDeepestRecord = 64;

// A record starts with three words: where it ends in the file, how many properties it has, and
// their bytes. Then come the length of its name, the name, the properties and its own records.
class RecordCopier {
 public:
  explicit RecordCopier(std::string_view fbx) : in_(fbx), out_(fbx.substr(0, kFbxHeaderBytes)) {
    word_ = NumberAt(kFbxHeaderBytes - 4, 4) >= kFirstWideVersion ? 8 : 4;
  }

  absl::StatusOr<std::string> Run() && {
    size_t at = kFbxHeaderBytes;
    if (!CopyList(at, in_.size(), 0) || at == in_.size())
      return DamagedModel("its records do not nest");
    return out_.append(in_.substr(at + head()));
  }

 private:
  size_t head() const { return 3 * word_ + 1; }

  uint64_t NumberAt(size_t at, size_t size) const {
    uint64_t value = 0;
    in_.copy(reinterpret_cast<char*>(&value), size, std::min(at, in_.size()));
    return value;
  }

  // Leaves `at` on the list's empty record, or at `end` if it has none.
  bool CopyList(size_t& at, size_t end, int depth) {
    while (at != end) {
      if (at > end || end - at < head() || depth > kDeepestRecord) return false;
      const uint64_t record_end = NumberAt(at, word_);
      if (record_end == 0) break;
      const uint64_t property_bytes = NumberAt(at + 2 * word_, word_);
      size_t inner = at + head() + NumberAt(at + 3 * word_, 1) + property_bytes;
      if (record_end > end || property_bytes > end || inner > record_end) return false;
      const size_t start = out_.size();
      out_ += in_.substr(at, inner - at);
      // A record with no properties is a list even when it is empty.
      const bool list = inner < record_end || property_bytes == 0;
      if (list && !CopyList(inner, record_end, depth + 1)) return false;
      const uint64_t new_end = out_.size();
      std::memcpy(&out_[start], &new_end, word_);
      at = record_end;
    }
    out_.append(head(), '\0');
    return true;
  }

  std::string_view in_;
  std::string out_;
  size_t word_;
};

}  // namespace

absl::StatusOr<std::string> WithListsClosed(std::string_view fbx) {
  return RecordCopier(fbx).Run();
}

}  // namespace citygen
