// Which pages, with which chunks, a watcher holds. It keeps no geometry alive.

#pragma once

#include <array>
#include <bitset>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/paging/pager.h"
#include "server/watch/view.h"

namespace citygen::server {

class HeldPages {
  struct State;

 public:
  using Hashes = std::unordered_map<std::string, uint64_t>;  // By chunk id.

  // Immutable. It shares all but what differs with the snapshots before and after it.
  using Snapshot = std::shared_ptr<const State>;

  // What to tell the watcher.
  struct Delta {
    struct Put {
      ChunkPtr chunk;
      bool added = false;
    };
    std::vector<std::string> removed;
    std::vector<Put> put;  // A prototype comes before the first chunk that needs it.
  };

  // `claims` are the chunks that the watcher says it has, of whatever revision.
  explicit HeldPages(LayerSet layers, Hashes claims = {});

  // Whether it has chunks of the page, right or wrong.
  bool Has(const PageId& id) const { return Find(id) != nullptr || claimed_pages_.contains(id); }
  bool HasExactly(const PageRef& ref) const;

  void Put(const PageRef& ref, const Page& page, Delta& delta);
  void KeepOnly(std::span<const PageRef> refs, Delta& delta);

  // Drops the claims that no page has borne out.
  void SettleClaims(Delta& delta);

  // Prototypes are otherwise kept, since pages that need them may come into view.
  void DropSparePrototypes(Delta& delta);

  // These two are of every layer, in view or not. The counts leave out prototypes.
  const CityCounts& counts() const { return state_.counts; }
  size_t prototype_count() const { return state_.prototypes->size(); }

  // No claims may be left, and both must have the same layers.
  Snapshot Save();
  void Restore(const Snapshot& snapshot);

 private:
  static constexpr size_t kBuckets = 64;

  struct Contents {
    Hashes chunks;
    std::map<std::string, bool> prototypes;  // Whether a chunk in view places each.
    CityCounts counts;
  };
  struct Entry {
    PageId id;
    Key key;
    std::shared_ptr<const Contents> contents;
  };
  using Bucket = std::vector<Entry>;  // In order of id.

  struct Prototype {
    int pages = 0;
    int pages_in_view = 0;
    std::optional<uint64_t> held;  // Its hash.
  };
  using Prototypes = std::map<std::string, Prototype>;

  struct State {
    std::array<std::shared_ptr<Bucket>, kBuckets> buckets;
    std::shared_ptr<Prototypes> prototypes;
    CityCounts counts;
    size_t pages = 0;
  };

  static size_t BucketOf(const PageId& id);
  const Entry* Find(const PageId& id) const;

  // These copy what a snapshot shares.
  Bucket& OwnBucket(size_t index);
  Prototypes& OwnPrototypes();

  // Adds a page to the totals, or with -1 takes it away.
  void Count(const Contents& contents, int sign);

  // Sends the chunk unless the watcher `had` it or claimed it.
  void Send(const ChunkPtr& chunk, std::optional<uint64_t> had, Delta& delta);

  const LayerSet layers_;
  State state_;
  std::bitset<kBuckets> own_buckets_;
  bool own_prototypes_ = true;
  Hashes claims_;
  std::set<PageId> claimed_pages_;
};

}  // namespace citygen::server
