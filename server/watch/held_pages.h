// Which pages, with which chunks, a watcher with a viewport holds. It keeps no geometry alive.

#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/paging/pager.h"
#include "server/watch/chunk_hashes.h"

namespace citygen::server {

class HeldPages {
 public:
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
  HeldPages(LayerSet layers, std::span<const ChunkHashes::Entry> claims);

  // Whether it has chunks of the page, right or wrong.
  bool Has(const PageId& id) const { return pages_.contains(id) || claimed_pages_.contains(id); }
  bool HasExactly(const PageRef& ref) const;

  void Put(const PageRef& ref, const Page& page, Delta& delta);
  void KeepOnly(std::span<const PageRef> refs, Delta& delta);

  // Drops the claims that no page has borne out.
  void SettleClaims(Delta& delta);

  // Prototypes are otherwise kept, since pages that need them may come into view.
  void DropSparePrototypes(Delta& delta);

  CityCounts counts() const;

 private:
  using Hashes = std::unordered_map<std::string, uint64_t>;  // By chunk id.

  struct Held {
    Key key;
    Hashes chunks;
    std::set<std::string> prototypes;
    CityCounts counts;
  };

  // Notes the chunk in `now`, and sends it unless it is in `before` or was claimed.
  void Hold(const ChunkPtr& chunk, const Hashes& before, Hashes& now, Delta& delta);

  const LayerSet layers_;
  std::map<PageId, Held> pages_;
  Hashes prototypes_;
  Hashes claims_;
  std::set<PageId> claimed_pages_;
};

}  // namespace citygen::server
